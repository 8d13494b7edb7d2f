package tasks_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestATaskIsCompleteWhenEachOfItsWorkersIsDone(t *testing.T) {
	city := dt.Draw(t, `Tab-c`)
	for _, id := range []string{"a", "b", "c"} {
		city.Cab(id, id, dt.Auto)
	}
	a, b, task := dt.Driver("a"), dt.Driver("b"), city.Post("T", dt.With{"workers": 2})
	city.TaskStep(a, task, "complete", dt.With{"result": "open"})
	city.WantTask(task, events.TaskAssigned, "a", "b")
	city.WantRefusal(city.TryTaskStep(a, task, "complete"), events.CodeOutOfTurn, "done its part")
	city.WantRefusal(city.TryTaskStep(a, task, "complete", dt.With{"vehicle": "b"}), events.CodeForbidden, "may not act")
	city.WantRefusal(city.TryTaskStep(dt.Driver("c"), task, "complete"), events.CodeNotFound, "no task")
	city.WantRefusal(city.TryTaskStep(b, task, "complete", dt.With{"result": strings.Repeat("x", 17<<10)}), events.CodeInvalid, "bytes")
	if seen, _ := city.Core.GetTask(b, events.Ref{ID: task}); len(seen.Results) > 0 || seen.Result != nil {
		t.Errorf("a worker sees another's result: %+v", seen)
	}
	city.TaskStep(b, task, "complete", dt.With{"result": "shut"})
	city.WantTask(task, events.TaskComplete, "a", "b")
	if done := city.Task(task); len(done.Results) != 2 || string(done.Result) != `"shut"` {
		t.Errorf("the results are %+v", done.Results)
	}
	city.WantRefusal(city.TryTaskStep(dt.Desk, task, "cancel"), events.CodeOutOfTurn, "complete")
}

func TestATaskIsOfferedWhileSomeoneIsAskedAndSearchesWhenGivenUp(t *testing.T) {
	city := dt.Draw(t, `T-a`)
	city.Cab("cab", "a")
	task := city.Post("T")
	city.WantTask(task, events.TaskOffered)
	city.WantRefusal(city.TryTaskStep(dt.Driver("cab"), task, "complete"), events.CodeOutOfTurn, "has not taken it")
	city.Answer("cab", "accept")
	city.TaskStep(dt.Desk, task, "cancel", dt.With{"vehicle": "cab"})
	city.WantTask(task, events.TaskSearching)
	city.Wait(time.Hour + time.Second)
	city.Wait(6 * time.Minute)
	if retired := city.Checkpoint(); len(retired) != 1 || retired[0].Task.State != events.TaskExpired || len(city.Look().Tasks) != 0 {
		t.Errorf("retired: %+v", retired)
	}
}

func TestABadTaskIsRefusedAndChangesNothing(t *testing.T) {
	city := dt.Draw(t, `T--a--U`)
	for words, fields := range map[string]dt.With{
		"past": {"deadline": dt.Epoch.Add(-time.Second)}, "year": {"deadline": dt.Epoch.AddDate(2, 0, 0)},
		"workers": {"workers": 0}, "dwell_seconds": {"dwell_seconds": -1}, "title": {"title": strings.Repeat("x", 300)},
		"no road": {"area": city.Circle("a", 20)}, "radius": {"area": city.Circle("T", -5)},
		"KiB": {"area": dt.With{"polygon": strings.Repeat("x", 70<<10)}},
	} {
		_, err := city.TryPost("T", fields)
		city.WantRefusal(err, events.CodeInvalid, words)
	}
	city.FailNextAppend()
	if _, err := city.TryPost("T"); err == nil || len(city.Log) > 0 || len(city.Look().Tasks) > 0 {
		t.Error("something was stored")
	}
}
