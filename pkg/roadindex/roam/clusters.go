package roam

import "github.com/hailway/hailway/pkg/roadindex"

// box is a rectangle in degrees, its sides included.
type box struct{ southWest, northEast roadindex.Point }

func boxAt(p roadindex.Point) box { return box{p, p} }

func (b box) with(p roadindex.Point) box {
	return box{
		roadindex.Point{Lon: min(b.southWest.Lon, p.Lon), Lat: min(b.southWest.Lat, p.Lat)},
		roadindex.Point{Lon: max(b.northEast.Lon, p.Lon), Lat: max(b.northEast.Lat, p.Lat)},
	}
}

func (b box) overlaps(c box) bool {
	return b.southWest.Lon <= c.northEast.Lon && c.southWest.Lon <= b.northEast.Lon &&
		b.southWest.Lat <= c.northEast.Lat && c.southWest.Lat <= b.northEast.Lat
}

func (b box) width() float64  { return b.northEast.Lon - b.southWest.Lon }
func (b box) height() float64 { return b.northEast.Lat - b.southWest.Lat }

func (b box) middle() roadindex.Point {
	return roadindex.Point{Lon: b.southWest.Lon + b.width()/2, Lat: b.southWest.Lat + b.height()/2}
}

// gap returns the square of the distance to a point in degrees, which serves to rank.
func (b box) gap(p roadindex.Point) float64 {
	east := max(b.southWest.Lon-p.Lon, 0, p.Lon-b.northEast.Lon)
	north := max(b.southWest.Lat-p.Lat, 0, p.Lat-b.northEast.Lat)
	return east*east + north*north
}

// leafJunctions is the most junctions that a cluster holds without being halved.
const leafJunctions = 12

// clusterID numbers the clusters as a heap does: the halves of c are 2c and 2c + 1.
type clusterID uint32

const wholeMap clusterID = 1

func (c clusterID) halves() [2]clusterID { return [2]clusterID{2 * c, 2*c + 1} }

// cluster is a node of a k-d tree of junctions.
type cluster struct {
	box
	first, end uint32 // in clusters.sites
	// hub is a node near the middle, on the main network if there is one, or else noNode.
	hub roadindex.Node
}

func (c *cluster) isLeaf() bool { return c.end-c.first <= leafJunctions }

type site struct {
	roadindex.Point
	junction roadindex.Junction
}

// clusters is the spatial index of the junctions.
type clusters struct {
	g       *roadindex.Graph
	sites   []site
	all     []cluster
	onMain  []bool // by junction
	canStop []bool // by junction
}

func newClusters(g *roadindex.Graph) *clusters {
	cs := &clusters{g: g, onMain: make([]bool, g.Junctions()), canStop: make([]bool, g.Junctions())}
	for e := range roadindex.Edge(g.Edges()) {
		from, to := g.Ends(e)
		if g.Main(e) {
			cs.onMain[from], cs.onMain[to] = true, true
			if g.Stoppable(e) {
				cs.canStop[from], cs.canStop[to] = true, true
			}
		}
	}
	for j := range roadindex.Junction(g.Junctions()) {
		cs.sites = append(cs.sites, site{g.JunctionPoint(j), j})
	}
	leaves := 1
	for leaves*leafJunctions < len(cs.sites) {
		leaves *= 2
	}
	cs.all = make([]cluster, 2*leaves)
	cs.split(wholeMap, 0, uint32(len(cs.sites)))
	return cs
}

func (cs *clusters) sitesOf(c *cluster) []site { return cs.sites[c.first:c.end] }

func (cs *clusters) split(id clusterID, first, end uint32) {
	c, sites := &cs.all[id], cs.sites[first:end]
	*c = cluster{box: boxAt(sites[0].Point), first: first, end: end}
	for _, s := range sites {
		c.box = c.with(s.Point)
	}
	c.hub = cs.hubOf(c)
	if c.isLeaf() {
		return
	}
	halves, middle := id.halves(), (first+end)/2
	partition(sites, int(middle-first), c.width() > c.height())
	cs.split(halves[0], first, middle)
	cs.split(halves[1], middle, end)
}

// partition moves the k southmost or westmost sites to the front, by Hoare's selection.
func partition(sites []site, k int, byLon bool) {
	key := func(i int) float64 {
		if byLon {
			return sites[i].Lon
		}
		return sites[i].Lat
	}
	for low, high := 0, len(sites)-1; low < high; {
		pivot, i, j := key(k), low, high
		for i <= j {
			for key(i) < pivot {
				i++
			}
			for key(j) > pivot {
				j--
			}
			if i <= j {
				sites[i], sites[j] = sites[j], sites[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}

func (cs *clusters) hubOf(c *cluster) roadindex.Node {
	hub, least, middle := noNode, 0.0, c.middle()
	for _, s := range cs.sitesOf(c) {
		if gap := boxAt(s.Point).gap(middle); cs.onMain[s.junction] && (hub == noNode || gap < least) {
			hub, _ = cs.g.JunctionNodes(s.junction)
			least = gap
		}
	}
	return hub
}

// visit calls take for the sites of the leaves that overlap a box, from its middle
// outward, for as long as take returns true.
func (cs *clusters) visit(id clusterID, b box, take func([]site) bool) bool {
	c := &cs.all[id]
	if !c.overlaps(b) {
		return true
	}
	if c.isLeaf() {
		return take(cs.sitesOf(c))
	}
	near, far := id.halves()[0], id.halves()[1]
	if middle := b.middle(); cs.all[far].gap(middle) < cs.all[near].gap(middle) {
		near, far = far, near
	}
	return cs.visit(near, b, take) && cs.visit(far, b, take)
}
