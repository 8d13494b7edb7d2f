package main

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

func init() {
	register("signature", "distance signatures beside network expansion on DIMACS NY", runSignature)
}

type signatureLab struct {
	*lab
	placeMaker
	roads *roadindex.Index
}

func runSignature(ctx context.Context, l *lab) error {
	index, err := l.index(ctx, dimacsNY)
	if err != nil {
		return err
	}
	s := &signatureLab{l, newPlaceMaker(index.Graph()), index}
	x, err := s.sizes(ctx)
	if err != nil {
		return err
	}
	if err := s.searches(x); err != nil {
		return err
	}
	return s.updates(ctx, x)
}

// sizes builds several indexes, and returns the first.
func (s *signatureLab) sizes(ctx context.Context) (first *signature.Index, err error) {
	s.table("Size, beside a table of 32 bits and a packed link for each node and object",
		"Objects", "Clusters", "Growth", "Build", "Size", "Foretold", "Full table", "Share", "Nearest")
	defer s.end()
	for _, c := range []struct {
		objects, clusters int
		growth            float64
	}{{100, 0, 0}, {100, 0, math.E}, {100, 10, 0}, {264, 0, 0}} {
		set, start := s.set(c.objects, c.clusters), time.Now()
		x, err := signature.Build(ctx, s.roads.Weights(), set, signature.Options{Growth: c.growth})
		if err != nil {
			return nil, err
		}
		built, full := time.Since(start), s.fullTable(c.objects)
		times, err := s.compareFinders(askNearest(kNearest(1)), 2000, x)
		if err != nil {
			return nil, err
		}
		var growth any = c.growth
		if c.growth == 0 {
			growth = "default"
		}
		s.row(c.objects, c.clusters, growth, built, megabytes(x.Bytes()), megabytes(signature.Bytes(s.g, c.objects)),
			megabytes(full), "1/"+threeDigits(float64(full)/float64(x.Bytes())), times[0])
		if first == nil {
			first = x
		}
	}
	return first, nil
}

func (s *signatureLab) fullTable(objects int) int64 {
	var most roadindex.Arc
	for n := range roadindex.Node(s.g.Nodes()) {
		first, end := s.g.Out(n)
		most = max(most, end-first)
	}
	return int64(s.g.Nodes()) * int64(objects) * int64(32+bits.Len32(uint32(most-1))) / 8
}

func (s *signatureLab) searches(x *signature.Index) error {
	type row struct {
		name     string
		question placeQuestion
	}
	var rows []row
	for _, k := range []int{1, 10, 50} {
		rows = append(rows,
			row{fmt.Sprintf("kNN with times, k = %d", k), askNearest(kNearest(k))},
			row{fmt.Sprintf("kNN without order, k = %d", k), askMembers(kNearest(k))})
	}
	diameter := s.diameter(x.Weights())
	for _, share := range []roadindex.Millis{100, 30, 10, 3} {
		rows = append(rows, row{fmt.Sprintf("range or count, 1/%d of the diameter", share), askMembers(nearby.Query{Within: diameter / share})})
	}
	rows = append(rows, row{"3 people, max, k = 1", askMeeting(3, nearby.Max, kNearest(1))})

	s.table("Queries among 100 uniform objects", "Query", "Expansion", "Signatures", "Faster")
	defer s.end()
	for i, r := range rows {
		queries := 60 / r.question.people
		if i < 2 {
			queries = 2000 // they are quick, and vary much
		}
		times, err := s.compareFinders(r.question, queries, plain.Expansion(x.Weights(), x.Set()), x)
		if err != nil {
			return err
		}
		s.row(r.name, times[0], times[1], faster(times[0], times[1]))
	}
	return nil
}

func (s *signatureLab) updates(ctx context.Context, x *signature.Index) (err error) {
	s.table("Updates among 100 uniform objects, on average", "Update", "Time")
	defer s.end()
	put := func(id nearby.ID, p roadindex.Place) {
		if err == nil {
			x, err = x.Update(ctx, x.Weights(), x.Set().With(id, s.object(p)))
		}
	}
	set := x.Set()
	s.row("change an attribute", each(10_000, func(i int) { put(nearby.ID(i%100), set.Object(nearby.ID(i%100)).Place) }))
	s.row("move an object", each(5, func(i int) { put(nearby.ID(i), s.place()) }))
	if err != nil {
		return err
	}
	mean, err := s.closures(s.roads, 5, func(w *roadindex.Weights) error {
		x, err = x.Update(ctx, w, x.Set())
		return err
	})
	s.row("close an edge, or open it again", mean)
	return err
}
