package events

// Air is where a packet of the road broadcast is published, for every role to hear:
// hailway.v1.REGION.air.KIND.AREA.PART. The area is the number of one of the broadcast's
// own regions. Package airnats listens to these subjects.
func (r Region) Air(kind, area, part string) string { return r.Subject("air", kind, area, part) }
