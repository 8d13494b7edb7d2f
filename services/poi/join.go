package poi

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/catalog"
)

// Bounds of a join's answer, which must fit in what NATS buffers for a connection.
const (
	maxPairs   = 500_000
	maxIDBytes = 24 << 20
)

const narrowJoin = "give a shorter within_seconds, or narrow it with where and from_where"

func (s *Service) join(ctx context.Context, in events.In[events.JoinQuery]) (events.Join, error) {
	q := in.Request
	if q.WithinSeconds == nil {
		return events.Join{}, events.Invalid("a join needs within_seconds")
	}
	query, err := queryOf(nil, q.WithinSeconds, q.Where)
	fromWhere, fromErr := filterOf("from_where", q.FromWhere)
	if err := cmp.Or(err, fromErr); err != nil {
		return events.Join{}, err
	}
	from, err := s.view(ctx, in.Directory, q.Profile)
	if err != nil {
		return events.Join{}, err
	}
	to, err := s.view(ctx, q.With, q.Profile)
	if err != nil {
		return events.Join{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout) // now that the views are ready
	defer cancel()
	query.K = 0
	finder, _ := to.Finder(1, query)
	pairs, err := nearby.Join(ctx, filtered(from.Set, fromWhere), finder, query, maxPairs)
	switch {
	case errors.Is(err, nearby.ErrTooManyPairs):
		return events.Join{}, events.Invalid("the join has more than %d pairs, which is the most; %s", maxPairs, narrowJoin)
	case errors.Is(err, context.DeadlineExceeded):
		return events.Join{}, events.Invalid("the join takes more than %v, which is the most; %s", callTimeout, narrowJoin)
	case err != nil:
		return events.Join{}, events.Unavailable("the POI service is stopping")
	}
	return describePairs(pairs, from, to)
}

// filtered returns the objects of a set that pass a filter, under the same IDs.
func filtered(set *nearby.Set, filter nearby.Filter) *nearby.Set {
	if len(filter) == 0 {
		return set
	}
	var objects []nearby.Object
	for id, o := range set.All() {
		if filter.Match(o.Attributes) {
			objects = append(append(objects, make([]nearby.Object, int(id)-len(objects))...), o)
		}
	}
	return nearby.NewSet(set.Graph(), objects)
}

func describePairs(pairs []nearby.Pair, from, to catalog.View) (events.Join, error) {
	slices.SortFunc(pairs, func(a, b nearby.Pair) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
	join, idBytes := events.Join{Pairs: make([]events.Pair, len(pairs))}, 0
	for i, p := range pairs {
		join.Pairs[i] = events.Pair{From: from.ID(p.From), To: to.ID(p.To), Seconds: p.Time.Seconds()}
		idBytes += len(join.Pairs[i].From) + len(join.Pairs[i].To)
	}
	if idBytes > maxIDBytes {
		return events.Join{}, events.Invalid("the ids of the %d pairs take more than %d MiB, which is the most; %s", len(pairs), maxIDBytes>>20, narrowJoin)
	}
	return join, nil
}
