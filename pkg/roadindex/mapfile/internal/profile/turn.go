package profile

// The seconds that a car loses at a junction.
const (
	SignalSeconds = 4
	// UTurnSeconds is for turning round at a junction or a dead end, and
	// MidRoadUTurnSeconds for where the road just goes on.
	UTurnSeconds        = 20
	MidRoadUTurnSeconds = 60

	kerbSideSeconds = 2.5 // for a right angle
	crossingSeconds = 5.5 // for a right angle across the oncoming traffic
	sharpestFactor  = 2
)

// TurnSeconds returns the time lost in turning by an angle, in degrees. Positive
// angles are toward the kerb, and negative ones across the oncoming traffic.
func TurnSeconds(degrees float64) float64 {
	sharpness := min(degrees*degrees/(90*90), sharpestFactor)
	if degrees < 0 {
		return sharpness * crossingSeconds
	}
	return sharpness * kerbSideSeconds
}
