package gateway

import (
	"context"
	"encoding/json"
	"slices"
	"sort"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
)

// So many fixes, with ids so long, fit in one message.
const (
	maxNodeID       = 256
	fixesPerMessage = 2000
)

type uploaded struct{ Upload upload }

func (s *Service) addFixes() {
	handle(s, operation{
		id: "send-fixes", route: "POST /v1/fixes", summary: "Report where vehicles are", roles: events.SendFixes.Roles,
		adjust: takes(map[string]*huma.MediaType{"application/json": schemaOf[events.Fixes](s)}),
	}, s.sendFixes)
}

func (s *Service) sendFixes(ctx context.Context, c events.Caller, in *uploaded) (*body[events.FixesTaken], error) {
	batch, err := readFixes(&in.Upload)
	if err != nil {
		return nil, err
	}
	for _, f := range batch.fixes { // before any part is taken
		if f.Vehicle != "" && !c.Drives(f.Vehicle) {
			return nil, events.Forbidden("%v may not report for vehicle %.80q", c, f.Vehicle)
		}
	}
	if len(batch.fixes) > fixesPerMessage { // or a part of a backlog could come too late for the tracker
		sort.Stable(oldestFirst(batch))
	}
	total := events.FixesTaken{Rejected: batch.rejected}
	for start := 0; start < len(batch.fixes); start += fixesPerMessage {
		part := batch.fixes[start:min(start+fixesPerMessage, len(batch.fixes))]
		taken, err := ask(ctx, s, events.SendFixes, c, events.Fixes{Fixes: part})
		if err != nil {
			return nil, err
		}
		total.Accepted += taken.Accepted
		for _, r := range taken.Rejected {
			r.Index = batch.indexes[start+r.Index]
			total.Rejected = append(total.Rejected, r)
		}
	}
	slices.SortFunc(total.Rejected, func(a, b events.RejectedFix) int { return a.Index - b.Index })
	return &body[events.FixesTaken]{total}, nil
}

// fixBatch is the fixes of a request that could be read, with where each stood in it.
type fixBatch struct {
	fixes    []events.Fix
	indexes  []int
	rejected []events.RejectedFix
}

// oldestFirst sorts a batch by time. A fix that has none is of now.
type oldestFirst fixBatch

func (b oldestFirst) Len() int { return len(b.fixes) }

func (b oldestFirst) Less(i, j int) bool {
	return !b.fixes[i].Time.IsZero() && (b.fixes[j].Time.IsZero() || b.fixes[i].Time.Before(b.fixes[j].Time))
}

func (b oldestFirst) Swap(i, j int) {
	b.fixes[i], b.fixes[j] = b.fixes[j], b.fixes[i]
	b.indexes[i], b.indexes[j] = b.indexes[j], b.indexes[i]
}

// readFixes reads each fix by itself, so that one which is malformed does not cost the others.
// Devices add fields of their own, which are ignored.
func readFixes(u *upload) (fixBatch, error) {
	data, err := u.read(maxBody)
	if err != nil {
		return fixBatch{}, err
	}
	var request struct {
		Fixes []json.RawMessage `json:"fixes"`
	}
	if err := decodeStrictly(data, &request); err != nil {
		return fixBatch{}, err
	}
	switch {
	case request.Fixes == nil:
		return fixBatch{}, events.Invalid("the body needs a list of fixes")
	case len(request.Fixes) > events.MaxFixes:
		return fixBatch{}, events.CodeTooManyItems.Errorf("there are %d fixes, and a request may have %d", len(request.Fixes), events.MaxFixes)
	}
	batch := fixBatch{rejected: []events.RejectedFix{}}
	for i, raw := range request.Fixes {
		var f events.Fix
		err := describeJSONError(json.Unmarshal(raw, &f))
		f.ClockOffsetSeconds = nil // which is the tracker's to say
		if err == nil && f.Vehicle != "" {
			err = events.CheckID("a vehicle's id", f.Vehicle)
		}
		if err == nil && len(f.Node) > maxNodeID {
			err = events.Invalid("a node's id may have %d bytes", maxNodeID)
		}
		if err != nil {
			batch.rejected = append(batch.rejected, events.RejectedFix{Index: i, Reason: err.Error()})
		} else {
			batch.fixes, batch.indexes = append(batch.fixes, f), append(batch.indexes, i)
		}
	}
	return batch, nil
}
