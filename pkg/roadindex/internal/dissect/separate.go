package dissect

// Separate takes one step of [Order]: it removes a separator, unless the graph is in
// pieces already, and numbers the components that remain. The nodes of the
// separator get a negative number.
func Separate[N ~uint32](x, y []float32, tail, head []N) (component []int32, count int) {
	p := whole(x, y, tail, head)
	component, count = p.components(nil)
	if count == 1 && p.size() > 2 {
		return p.components(new(cutter).separate(p))
	}
	return component, count
}
