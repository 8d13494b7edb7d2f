package nearby_test

import (
	"fmt"

	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

func ExampleFilter() {
	columns := []string{"state", "kW"}
	fastAndFree := nearby.Filter{nearby.OneOf("state", "free"), nearby.Between("kW", "50", "")}
	fmt.Println(fastAndFree.Match(nearby.NewAttributes(columns, []string{"free", "150"})))
	fmt.Println(fastAndFree.Match(nearby.NewAttributes(columns, []string{"free", "7.4"})))
	// Output:
	// true
	// false
}
