package trips

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

const (
	// polylineInterval is the time between the points of a polyline, as in the Porto taxi data.
	polylineInterval = 15 * time.Second
	// A track ends where its vehicle stays within restMeters, or is silent, for longer than rest.
	rest, restMeters = 10 * time.Minute, 50
)

const noVehicle Reason = "missing id"

var trackFields = []table.Field{
	optional("track", []string{"track_id", "trip_id", "trip", "trace_id", "trajectory_id", "traj_id", "ride_id", "order_id"}),
	optional("vehicle", []string{"vehicle_id", "taxi_id", "driver_id", "device_id", "car_id", "cab_id", "unit_id", "taxi", "driver", "device", "id"}),
	{Name: "time", Aliases: slices.Concat(timeWords, phrases([]string{"gps", "fix", "device", "recorded", "start", "unix", "utc"}, timeWords), []string{"t", "date"})},
	optional("lon", lonWords),
	optional("lat", latWords),
	optional("point", pointWords, []string{"the_geom", "location", "position"}),
	optional("polyline"),
	optional("accuracy", []string{"accuracy_m", "accuracy_meters", "horizontal_accuracy"}),
	optional("missing_data"),
}

// Track is the fixes of one journey, in the order of their times. It has one at least.
type Track struct {
	Vehicle int // numbered from 0, in the file's order
	Fixes   []mapmatch.Fix
}

// trackFile is an open file of tracks, with the columns that it has.
type trackFile struct {
	rows
	position
	track, vehicle, time, polyline, accuracy, missingData table.Column
}

// trackKey tells the tracks of a file apart.
type trackKey struct {
	track, vehicle string
	row            int // of a polyline
}

// ReadTracks returns the GPS tracks that begin inside the window, the earliest first, and counts
// the rows that it skips. A file has a row for each fix, or one for each track with a polyline.
func ReadTracks(path string, opts Options) (tracks []Track, skipped map[Reason]int, err error) {
	f, err := openTracks(path, opts)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	var firstFault string
	skipped = map[Reason]int{}
	numbers, vehicles := map[trackKey]int{}, map[string]int{}
	for f.Next() {
		fixes, bad := f.fixes(opts.TimeZone)
		if bad != nil {
			skipped[bad.reason]++
			if firstFault == "" {
				firstFault = fmt.Sprintf("row %d: %s", f.Row(), bad.detail)
			}
			continue
		}
		key := trackKey{track: f.Text(f.track), vehicle: f.Text(f.vehicle)}
		if f.polyline != table.Absent {
			key.row = f.Row()
		}
		if _, known := numbers[key]; !known {
			name := cmp.Or(key.vehicle, key.track, fmt.Sprint(key.row))
			if _, known := vehicles[name]; !known {
				vehicles[name] = len(vehicles)
			}
			numbers[key], tracks = len(tracks), append(tracks, Track{Vehicle: vehicles[name]})
		}
		tracks[numbers[key]].Fixes = append(tracks[numbers[key]].Fixes, fixes...)
	}
	switch {
	case f.Err() != nil:
		return nil, nil, f.Err()
	case len(tracks) == 0 && firstFault != "":
		return nil, nil, fmt.Errorf("%s: none of its rows is usable; %s", path, firstFault)
	case len(tracks) == 0:
		return nil, nil, fmt.Errorf("%s: has a header but no fixes", path)
	}
	tracks, err = inWindow(path, splitAtRests(tracks), opts)
	return tracks, skipped, err
}

func openTracks(path string, opts Options) (*trackFile, error) {
	r, h, err := openRows(path, trackFields, opts.Table)
	if err != nil {
		return nil, err
	}
	f := &trackFile{
		rows: r, track: h.Column("track"), vehicle: h.Column("vehicle"), time: h.Column("time"),
		polyline: h.Column("polyline"), accuracy: h.Column("accuracy"), missingData: h.Column("missing_data"),
	}
	var missing []string
	f.position, missing = findPosition(h, "the fix", "", opts.Table)
	if f.track == table.Absent && f.vehicle == table.Absent {
		missing = append(missing, "vehicle")
	}
	if len(missing) > 0 && f.polyline == table.Absent {
		r.Close()
		return nil, h.Missing(missing...)
	}
	return f, nil
}

// fixes returns those of the current row.
func (f *trackFile) fixes(zone *time.Location) ([]mapmatch.Fix, *fault) {
	if err := f.Broken(); err != nil {
		return nil, faultf(BrokenRow, "%s", table.Cause(err))
	}
	if f.polyline == table.Absent && f.Empty(f.track) && f.Empty(f.vehicle) {
		return nil, faultf(noVehicle, "it names no vehicle or track")
	}
	at, err := f.Time(f.time)
	if err != nil {
		return nil, faultf(BadTime, "%s", table.Cause(err))
	}
	if !table.HasDate(at) {
		at = onDay(0, at)
	}
	at, _ = table.InZone(at, zone)
	points, err := f.points()
	switch {
	case err != nil:
		return nil, faultf(BadPosition, "%s", table.Cause(err))
	case len(points) == 0:
		return nil, faultf(NoPosition, "it has no position")
	case slices.Contains([]string{"true", "True", "TRUE", "1"}, f.Text(f.missingData)):
		return nil, faultf(BadTime, "points are missing, so the times of the others are not known")
	}
	accuracy, _ := f.Float(f.accuracy) // 0, for unknown, if it cannot be read
	fixes := make([]mapmatch.Fix, len(points))
	for i, p := range points {
		if p.Lon == 0 && p.Lat == 0 {
			return nil, faultf(AtZero, "it is at 0,0, as recorded when there is no GPS fix")
		}
		if !p.Valid() {
			return nil, faultf(BadPosition, "%v is not a longitude and a latitude in degrees", p)
		}
		fixes[i] = mapmatch.Fix{Point: p, Time: at.Add(time.Duration(i) * polylineInterval), Accuracy: accuracy}
	}
	return fixes, nil
}

func (f *trackFile) points() (points []roadindex.Point, err error) {
	var at roadindex.Point
	switch {
	case !f.Empty(f.polyline):
		return parsePolyline(f.Text(f.polyline))
	case f.polyline != table.Absent:
		return nil, nil
	case !f.Empty(f.lon) && !f.Empty(f.lat):
		var latErr error
		at.Lon, err = f.Degrees(f.lon)
		at.Lat, latErr = f.Degrees(f.lat)
		err = cmp.Or(err, latErr)
	case !f.Empty(f.point):
		at.Lon, at.Lat, err = f.Point(f.point)
	default:
		return nil, nil
	}
	return []roadindex.Point{at}, err
}

func parsePolyline(text string) ([]roadindex.Point, error) {
	var pairs [][]float64
	if json.Unmarshal([]byte(text), &pairs) != nil || slices.ContainsFunc(pairs, func(pair []float64) bool { return len(pair) < 2 }) {
		return nil, errors.New("the polyline is not a JSON list of [lon,lat]")
	}
	points := make([]roadindex.Point, len(pairs))
	for i, pair := range pairs {
		points[i] = roadindex.Point{Lon: pair[0], Lat: pair[1]}
	}
	return points, nil
}

// splitAtRests puts each track's fixes in order, and cuts out its long rests.
func splitAtRests(whole []Track) (tracks []Track) {
	for _, t := range whole {
		slices.SortStableFunc(t.Fixes, func(a, b mapmatch.Fix) int { return a.Time.Compare(b.Time) })
		first, arrived := 0, 0 // the fixes at which the journey began, and at which it came to where it is
		for i := 1; i < len(t.Fixes); i++ {
			silent := t.Fixes[i].Time.Sub(t.Fixes[i-1].Time) > rest
			if !silent && i < len(t.Fixes)-1 && t.Fixes[i].Point.MetersTo(t.Fixes[arrived].Point) < restMeters {
				continue
			}
			if silent || t.Fixes[i-1].Time.Sub(t.Fixes[arrived].Time) > rest {
				if arrived > first {
					tracks = append(tracks, Track{t.Vehicle, t.Fixes[first : arrived+1]})
				}
				first = i
			}
			arrived = i
		}
		tracks = append(tracks, Track{t.Vehicle, t.Fixes[first:]})
	}
	slices.SortStableFunc(tracks, func(a, b Track) int { return a.Fixes[0].Time.Compare(b.Fixes[0].Time) })
	return tracks
}

func inWindow(path string, tracks []Track, opts Options) ([]Track, error) {
	days := calendar{}
	for _, t := range tracks {
		days[dayOf(t.Fixes[0].Time)]++
	}
	within, err := findWindow(opts, func() (day, error) { return days.firstDay(), nil })
	if err != nil {
		return nil, err
	}
	first, last := days.mainSpan()
	tracks = slices.DeleteFunc(tracks, func(t Track) bool {
		start := t.Fixes[0].Time
		return !within.contains(start) || dayOf(start) < first || dayOf(start) > last
	})
	if len(tracks) == 0 {
		return nil, fmt.Errorf("%s: has no tracks %s; its dates run from %s to %s, so change --from and --to", path, within, first, last)
	}
	return tracks, nil
}
