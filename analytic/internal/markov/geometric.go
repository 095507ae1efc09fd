package markov

import (
	"math"
	"slices"
)

// A geometricTail repeats the masses of one window of time for ever, smaller by a constant factor
// each time.
type geometricTail struct {
	window        table
	start, length int64
	// ended is the share by which each repeat is smaller than the one before. Its complement
	// could be too near 1 to be stored.
	ended float64
	sums  moments
}

func newGeometricTail(all histogram, start, length int64, ended float64) *geometricTail {
	first, _ := slices.BinarySearch(all.times, start)
	window := histogram{slices.Clone(all.times[first:]), slices.Clone(all.masses[first:])}
	g := &geometricTail{start: start, length: length, ended: ended}

	// The repeats of a mass at x lie at x + k·length. These are Σ rᵏ, Σ k·rᵏ and Σ k²·rᵏ over k ≥ 1.
	r, step := 1-ended, float64(length)
	sum0 := r / ended
	sum1 := sum0 / ended
	sum2 := sum1 * (1 + r) / ended
	var tail, excess float64 // at the end of the window
	for i, mass := range window.masses {
		x := float64(window.times[i])
		tail += mass * sum0
		excess += mass * (sum0*float64(window.times[i]-start+1) + sum1*r*step)
		g.sums.first += mass * (sum0*x + sum1*step)
		g.sums.second += mass * (sum0*x*x + 2*sum1*x*step + sum2*step*step)
	}
	g.window = tableOf(window, start+length, tail, excess)
	return g
}

func (g *geometricTail) begins() int64    { return g.start + g.length }
func (g *geometricTail) moments() moments { return g.sums }

func (g *geometricTail) tail(t int64) float64 {
	tail, _ := g.at(t)
	return tail
}

func (g *geometricTail) excess(t int64) float64 {
	_, excess := g.at(t)
	return excess
}

func (g *geometricTail) at(t int64) (tail, excess float64) {
	repeats := (t - g.start) / g.length
	factor := math.Exp(float64(repeats) * math.Log1p(-g.ended))
	tail, excess = g.window.at(t - repeats*g.length)
	return factor * tail, factor * excess
}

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

// compare takes the mass in flight at a later time, and all that has passed before that time. It
// returns nil unless the decay is geometric.
func (t *decayTest) compare(time int64, inFlight map[flight]float64, total float64, passed histogram) *geometricTail {
	earlier := *t
	t.time, t.inFlight, t.total, t.ended = time, inFlight, total, 0
	// Taking the share that ended from the outflow keeps its digits even if it is 1e-12.
	ended := earlier.ended / earlier.total
	if earlier.inFlight == nil || !(ended > 0 && ended < 0.999) {
		return nil
	}
	// A mismatch may grow with each repeat, and it takes 90/ended repeats to reach 1e-38.
	const rounding = 2e-13
	tolerance, factor := 1e-9*ended+rounding, total/earlier.total
	for key, mass := range inFlight {
		if math.Abs(mass-factor*earlier.inFlight[key]) > tolerance*mass+t.negligible {
			return nil
		}
	}
	for key, mass := range earlier.inFlight {
		if inFlight[key] == 0 && factor*mass > t.negligible {
			return nil
		}
	}
	return newGeometricTail(passed, earlier.time, time-earlier.time, ended)
}
