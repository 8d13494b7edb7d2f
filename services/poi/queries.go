package poi

import (
	"cmp"
	"context"
	"math"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/catalog"
)

func (s *Service) view(ctx context.Context, directory string, profile events.Profile) (catalog.View, error) {
	d, err := s.catalog.Get(ctx, directory)
	if err != nil {
		return catalog.View{}, err
	}
	return d.View(profile)
}

// search is a query from one place, ready to run.
type search struct {
	catalog.View
	from  roadindex.Place
	query nearby.Query
}

func (s *Service) search(ctx context.Context, directory string, q events.PlaceQuery) (r search, err error) {
	if r.query, err = queryOf(q.K, q.WithinSeconds, q.Where); err != nil {
		return r, err
	}
	if r.View, err = s.view(ctx, directory, q.Profile); err != nil {
		return r, err
	}
	r.from, err = locate.Anywhere(r.Weights.Graph(), "from", q.From)
	return r, err
}

func queryOf(k *int, withinSeconds *float64, where events.Where) (q nearby.Query, err error) {
	if q.K, q.Within, err = locate.Limits(k, withinSeconds); err == nil {
		q.Where, err = filterOf("where", where)
	}
	return q, err
}

func (s *Service) nearest(ctx context.Context, in events.In[events.PlaceQuery]) (events.NearestPlaces, error) {
	r, err := s.search(ctx, in.Directory, in.Request)
	if err != nil {
		return events.NearestPlaces{}, err
	}
	if in.Request.K == nil && r.query.K == events.MaxK {
		r.query.K++ // to tell whether a range holds more
	}
	finder, method := r.Finder(1, r.query)
	hits := finder.Nearest(r.from, r.query)
	answer := events.NearestPlaces{Places: make([]events.NearPlace, min(len(hits), events.MaxK)), Truncated: len(hits) > events.MaxK, Method: string(method)}
	for i := range answer.Places {
		answer.Places[i] = events.NearPlace{Entry: r.Entry(hits[i].ID), Seconds: hits[i].Time.Seconds()}
	}
	return answer, nil
}

func (s *Service) aggregate(ctx context.Context, in events.In[events.AggregateQuery]) (events.Aggregate, error) {
	q := in.Request
	r, err := s.search(ctx, in.Directory, events.PlaceQuery{From: q.From, WithinSeconds: q.WithinSeconds, Where: q.Where, Profile: q.Profile})
	if err != nil {
		return events.Aggregate{}, err
	}
	r.query.K = 0
	finder, _ := r.Finder(1, r.query)
	total := r.Set.Aggregate(finder.Members(r.from, r.query), q.Attribute)
	if math.IsInf(total.Sum, 0) {
		return events.Aggregate{}, events.Invalid("the sum of %.80q is too large for a number", q.Attribute)
	}
	answer := events.Aggregate{Count: total.Count, Numbers: total.Numbers, Sum: total.Sum}
	if total.Numbers > 0 {
		answer.Min, answer.Max = &total.Min, &total.Max
	}
	return answer, nil
}

func (s *Service) meet(ctx context.Context, q events.MeetingQuery) (answer events.Meetings, err error) {
	query, err := queryOf(q.K, q.WithinSeconds, q.Where)
	if err := cmp.Or(q.Check(), err); err != nil {
		return answer, err
	}
	v, err := s.view(ctx, q.Directory, q.Profile)
	if err != nil {
		return answer, err
	}
	people, err := locate.All(v.Weights.Graph(), "from", q.From)
	if err != nil {
		return answer, err
	}
	objective := nearby.Max
	if q.Objective == "sum" {
		objective = nearby.Sum
	}
	finder, method := v.Finder(len(people), query)
	answer = events.Meetings{Places: []events.Meeting{}, Method: string(method)}
	for _, m := range finder.Meet(people, objective, query) {
		meeting := events.Meeting{Entry: v.Entry(m.ID), Seconds: float64(m.Cost.Milliseconds()) / 1000}
		for _, time := range m.Each {
			meeting.Each = append(meeting.Each, time.Seconds())
		}
		answer.Places = append(answer.Places, meeting)
	}
	return answer, nil
}
