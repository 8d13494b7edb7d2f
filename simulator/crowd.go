package simulator

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// What made-up tasks and commuters are like.
const (
	taskMeters       = 150.0
	taskLife         = 20 * time.Minute
	taskDwellSeconds = 30
	commuterRho      = 0.5
)

var taskTitles = []string{"Photograph a sign", "Check a kerb", "Collect a parcel", "Count the free bays", "Check a charger"}

// postTasks posts the tasks that come with some requests, each where that trip ends.
func (w *world) postTasks(ctx context.Context, due []request) error {
	g := w.graph
	var messages []message
	for _, r := range due {
		center := r.Dropoff
		if e := center.Edge(); e != roadindex.NoEdge { // so that the area has a junction
			_, next := g.Ends(e)
			center = g.JunctionPlace(next)
		}
		for range r.tasks {
			messages = append(messages, taskMessage(events.TaskRequest{
				Area:  events.Area{Center: new(locate.Describe(g, center)), RadiusMeters: new(taskMeters)},
				Title: taskTitles[w.tasks%len(taskTitles)], Deadline: w.now.Add(taskLife), DwellSeconds: taskDwellSeconds,
			}))
			w.tasks++
		}
	}
	replies := w.link.send(ctx, messages)
	for _, answer := range replies {
		var task events.Task
		if answer.err == nil && bus.Decode(answer.data, &task) == nil {
			w.record.posted(&task)
		}
	}
	return firstError(replies, refused...)
}

// addCommuters has the commuters that come with some requests set out, each on the way back of
// that trip. Once there are as many as the settings have, those who have arrived set out again.
func (w *world) addCommuters(ctx context.Context, due []request) error {
	var messages []message
	for _, r := range due {
		for range r.commuters {
			commuters := w.drivers[w.settings.Vehicles:]
			var d *driver
			if len(commuters) < w.settings.Commuters {
				d = w.addDriver(r.Dropoff)
				d.offline = true // until the matcher has its destination
				w.record.commuted()
			} else if i := slices.IndexFunc(commuters, func(d *driver) bool { return d.offline }); i >= 0 {
				d = commuters[i]
			} else {
				continue
			}
			settings := w.vehicleSettings(true)
			settings.Destination, settings.Rho = new(locate.Describe(w.graph, r.Pickup)), new(commuterRho)
			messages = append(messages, vehicleMessage(d.id, settings))
		}
	}
	return firstError(w.link.send(ctx, messages), refused...)
}
