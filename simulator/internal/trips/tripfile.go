package trips

import (
	"fmt"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
)

// A tripFile is an open file of trips, with the columns that it has.
type tripFile struct {
	rows
	requestTime, pickupTime, pickupDate, dropoffTime table.Column
	duration, passengers                             table.Column
	pickup, dropoff                                  position
	timeZone                                         *time.Location // may be nil
}

func openTrips(path string, opts Options) (*tripFile, error) {
	r, h, err := openRows(path, tripFields, opts.Table)
	if err != nil {
		return nil, err
	}
	f := &tripFile{
		rows:        r,
		timeZone:    opts.TimeZone,
		requestTime: h.Column("request_time"),
		pickupTime:  h.Column("pickup_time"),
		pickupDate:  h.Column("pickup_date"),
		dropoffTime: h.Column("dropoff_time"),
		duration:    h.Column("duration_seconds"),
		passengers:  h.Column("passengers"),
	}
	if err := f.findColumns(path, h, opts); err != nil {
		r.Close()
		return nil, err
	}
	return f, nil
}

func (f *tripFile) findColumns(path string, h *table.Header, opts Options) error {
	if opts.Table.Maps("pickup_time") && !opts.Table.Maps("request_time") {
		f.requestTime = table.Absent
	}
	if f.pickupTime == table.Absent && f.requestTime == table.Absent {
		f.pickupTime, f.pickupDate = f.pickupDate, table.Absent
	}
	var missing, lacks []string
	if f.pickupTime == table.Absent && f.requestTime == table.Absent {
		missing = append(missing, "pickup_time")
	}
	f.pickup, lacks = findPosition(h, "pickup", "pickup_", opts.Table)
	missing = append(missing, lacks...)
	f.dropoff, lacks = findPosition(h, "dropoff", "dropoff_", opts.Table)
	missing = append(missing, lacks...)
	if len(missing) > 0 {
		return h.Missing(missing...)
	}
	for _, end := range []position{f.pickup, f.dropoff} {
		if !end.exact() && opts.Zones == "" {
			return fmt.Errorf("%s: has zone ids (%s) and no coordinates; %s", path, h.Name(end.zone), adviceOnZones)
		}
	}
	return nil
}

const adviceOnZones = "pass --zones with the zones' outlines, as GeoJSON or a shapefile (for New York, the taxi commission's taxi_zones.zip)"

// requested returns when the current trip was asked for: if the file does not
// say, when it began.
func (f *tripFile) requested() (reading, error) {
	c := f.pickupTime
	if f.requestTime != table.Absent && (f.pickupTime == table.Absent || !f.Empty(f.requestTime)) {
		c = f.requestTime
	}
	written, err := f.dated(c)
	if err != nil {
		return reading{}, err
	}
	r := reading{row: f.Row()}
	r.earlier, r.later = table.InZone(written, f.timeZone)
	if !r.ambiguous() || f.Empty(f.dropoffTime) {
		return r, nil
	}
	if end, err := f.dated(f.dropoffTime); err == nil {
		end, _ = table.InZone(end, f.timeZone)
		switch {
		case end.Before(r.earlier): // the clocks went back during the trip
			r.later = r.earlier
		case end.After(r.later):
			r.earlier = r.later
		}
	}
	return r, nil
}

// span returns the instants of two written times. Where the clocks showed either twice, it takes
// the shortest trip that they allow, and of two such the earlier.
func (f *tripFile) span(writtenStart, writtenEnd time.Time) (start, end time.Time) {
	start, laterStart := table.InZone(writtenStart, f.timeZone)
	end, laterEnd := table.InZone(writtenEnd, f.timeZone)
	switch {
	case end.Before(start):
		return start, laterEnd
	case end.After(laterStart):
		return laterStart, end
	}
	return start, end
}

// dated returns a time, whose date may have a column of its own.
func (f *tripFile) dated(c table.Column) (time.Time, error) {
	at, err := f.Time(c)
	if err != nil || table.HasDate(at) {
		return at, err
	}
	if f.pickupDate == table.Absent {
		return onDay(0, at), nil
	}
	date, err := f.Time(f.pickupDate)
	return onDay(dayOf(date), at), err
}

// recordedDuration returns how long the current trip took, or 0.
func (f *tripFile) recordedDuration() time.Duration {
	const longest = 24 * time.Hour // beyond it, a meter was left running
	if !f.Empty(f.duration) {
		if seconds, err := f.Float(f.duration); err == nil && seconds > 0 && seconds < longest.Seconds() {
			return time.Duration(seconds * float64(time.Second))
		}
	}
	if f.Empty(f.pickupTime) || f.Empty(f.dropoffTime) {
		return 0
	}
	start, startErr := f.dated(f.pickupTime)
	end, endErr := f.dated(f.dropoffTime)
	start, end = f.span(start, end)
	if took := end.Sub(start); startErr == nil && endErr == nil && took > 0 && took < longest {
		return took
	}
	return 0
}

// seats returns the seats that the current trip takes. Drivers often enter 0.
func (f *tripFile) seats() (int, error) {
	if f.Empty(f.passengers) {
		return 1, nil
	}
	const most = 1000
	n, err := f.Int(f.passengers)
	if err == nil && (n < 0 || n > most) {
		err = fmt.Errorf("has %d passengers", n)
	}
	if err != nil {
		return 1, err
	}
	return max(1, int(n)), nil
}
