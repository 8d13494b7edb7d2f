package nearby_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
)

func withValue(value string) nearby.Attributes {
	return nearby.NewAttributes([]string{"a"}, []string{value})
}

func TestTextThatReadsAsANumberComparesAsOne(t *testing.T) {
	for i, c := range []struct {
		condition  nearby.Condition
		pass, fail []string
	}{
		{nearby.OneOf("a", "2", "x"), []string{"2", "2.0", " 02", "+2e0", "x"}, []string{"", "X", "2-5", "0x2"}},
		{nearby.OneOf("a", "0"), []string{"-0", "0.0"}, []string{""}},
		{nearby.OneOf("a", "nan", ""), []string{"nan", ""}, []string{"NaN"}},
		{nearby.OneOf("a"), nil, []string{"", "1"}},
		{nearby.OneOf("b", ""), nil, []string{""}},
		{nearby.Between("a", "9", "10.1"), []string{"9", "10", "10.1"}, []string{"8.99", "10.10001", "9a", ""}},
		{nearby.Between("a", "", "-1"), []string{"-1", "-1e300"}, []string{"0", "-inf"}},
		{nearby.Between("a", "2024-01-01", ""), []string{"2024-01-01", "2025-03-04"}, []string{"2023-12-31", ""}},
	} {
		filter := nearby.Filter{c.condition}
		for _, value := range slices.Concat(c.pass, c.fail) {
			var abstract nearby.Abstract
			abstract.Add(withValue(value))
			if want := slices.Contains(c.pass, value); filter.Match(withValue(value)) != want || want && !abstract.Admits(filter) {
				t.Errorf("condition %d, value %q: want %v", i, value, want)
			}
		}
	}
}

func TestAnAbstractRulesOutWhatItsGroupLacks(t *testing.T) {
	var group nearby.Abstract
	if group.Admits(nil) {
		t.Error("an empty group admits a search")
	}
	for _, value := range []string{"busy", "3", "5"} {
		group.Add(withValue(value))
	}
	for i, c := range []nearby.Condition{nearby.OneOf("a", "free"), nearby.Between("a", "6", ""), nearby.OneOf("b", "3")} {
		if group.Admits(nearby.Filter{c}) {
			t.Errorf("condition %d is admitted", i)
		}
	}
}

func TestAttributesComeBackAsGiven(t *testing.T) {
	long := strings.Repeat("é", 400)
	got := maps.Collect(nearby.NewAttributes([]string{"a", "b", "c", "d"}, []string{long, "", "1"}).All())
	if want := map[string]string{"a": long, "b": "", "c": "1"}; !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestVersionsOfASetStayApart(t *testing.T) {
	g := roadtest.Grid(t, 2, 2)
	o := nearby.Object{Place: g.JunctionPlace(0)}
	base := nearby.NewSet(g, []nearby.Object{o, o, o, {}})
	left, right := base.With(5000, o), base.With(7, o).Without(1)
	for set, want := range map[*nearby.Set][]nearby.ID{base: {0, 1, 2}, left: {0, 1, 2, 5000}, right: {0, 2, 7}} {
		if all := slices.Sorted(maps.Keys(maps.Collect(set.All()))); set.Len() != len(want) || !slices.Equal(all, want) || !slices.Equal(set.Beyond(0), want) {
			t.Errorf("got %v and %v, want %v", all, set.Beyond(0), want)
		}
	}
	if got := left.ChangedSince(right); !slices.Equal(got, []nearby.ID{1, 7, 5000}) {
		t.Errorf("changed: %v", got)
	}
}

func TestAnAggregateCountsAllAndAddsUpNumbers(t *testing.T) {
	g := roadtest.Grid(t, 2, 2)
	var objects []nearby.Object
	for _, value := range []string{"4", "many", "1.5", "100"} {
		objects = append(objects, nearby.Object{Place: g.JunctionPlace(0), Attributes: withValue(value)})
	}
	got := nearby.NewSet(g, objects).Aggregate([]nearby.ID{0, 1, 2}, "a")
	if want := (nearby.Aggregate{Count: 3, Numbers: 2, Sum: 5.5, Min: 1.5, Max: 4}); got != want {
		t.Errorf("got %+v", got)
	}
}

func TestAJoinStopsAtItsLimitAndWithItsContext(t *testing.T) {
	g := roadtest.Grid(t, 2, 2)
	set, all := nearby.Junctions(g), nearby.Query{Within: roadindex.Unreachable}
	finder := plain.Expansion(roadtest.Prepare(t, g).Weights(), set)
	if _, err := nearby.Join(t.Context(), set, finder, all, 15); !errors.Is(err, nearby.ErrTooManyPairs) {
		t.Errorf("16 pairs: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := nearby.Join(ctx, set, finder, all, 16); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
