package markov

import "math"

// A decayTest finds the time from which a passage time decays geometrically.
//
// The future depends only on the mass that is in flight: how much will reach each state how many
// steps from now. If that is the mass of an earlier time multiplied by one factor, then all that
// happened between the two times repeats for ever with that factor. Every entry is compared, so a
// slower decay that is still rare, such as that of a long outage, prevents a match.
type decayTest struct {
	negligible float64 // a difference that one entry may have in any case

	time     int64
	inFlight map[flight]float64
	total    float64
	ended    float64 // the mass that has left the chain since time
}

type flight struct {
	state int32
	ahead int64
}

// compare takes the mass in flight at a later time, and reports whether the decay is geometric.
func (t *decayTest) compare(time int64, inFlight map[flight]float64, total float64) (d decay, geometric bool) {
	earlier := *t
	t.time, t.inFlight, t.total, t.ended = time, inFlight, total, 0
	// Taking the share that ended from the outflow keeps its digits even if it is 1e-12.
	d = decay{start: earlier.time, length: time - earlier.time, ended: earlier.ended / earlier.total}
	if earlier.inFlight == nil || !(d.ended > 0 && d.ended < 0.999) {
		return d, false
	}
	// A mismatch may grow with each repeat, and it takes 70/ended repeats to reach 1e-30.
	const rounding = 2e-13
	tolerance, factor := 1e-9*d.ended+rounding, total/earlier.total
	for key, mass := range inFlight {
		if math.Abs(mass-factor*earlier.inFlight[key]) > tolerance*mass+t.negligible {
			return d, false
		}
	}
	for key, mass := range earlier.inFlight {
		if inFlight[key] == 0 && factor*mass > t.negligible {
			return d, false
		}
	}
	return d, true
}
