package main

import (
	"context"
	"fmt"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

// serviceRates repeats section 7.4 of the ROAM paper: a request is served if any one
// vehicle can pass through its area. The paper's unit of radius is 5L.
func (r *roamLab) serviceRates(ctx context.Context) error {
	const requests = 100
	r.table(fmt.Sprintf("The share of %d requests that vehicles on real trips can serve, as the radius grows", requests),
		"Requests", "Vehicles", "rho", "0", "5L", "10L", "15L", "20L")
	defer r.end()
	for _, demand := range []struct {
		name    string
		centres []roadindex.Point
	}{{"anywhere", r.anywhere(requests)}, {"at pickups", r.atPickups(requests)}} {
		for _, vehicles := range []int{500, 5000} {
			for _, rho := range []float64{0, 0.1, 0.2} {
				cells := []any{demand.name, vehicles, rho}
				for radius := 0.0; radius <= 20 && ctx.Err() == nil; radius += 5 {
					served, err := r.countServed(r.trips[:vehicles], roamSetting{demand.centres, rho, radius})
					if err != nil {
						return err
					}
					cells = append(cells, fmt.Sprintf("%d%%", 100*served/requests))
				}
				r.row(cells...)
			}
		}
	}
	return ctx.Err()
}

func (r *roamLab) countServed(vehicles []taxiJourney, s roamSetting) (served int, err error) {
	for _, centre := range s.centres {
		area, err := r.finder.Circle(centre, s.radius*r.edgeMeters)
		if err != nil {
			return 0, err
		}
		for _, v := range vehicles {
			answer, err := r.finder.Find(r.roads.Weights(), roam.Auto, roam.Query{From: v.from, To: v.to, Area: area, Rho: s.rho})
			if err != nil {
				return 0, err
			}
			if answer.Feasible {
				served++
				break
			}
		}
	}
	return served, nil
}
