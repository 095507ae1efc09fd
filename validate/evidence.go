package validate

import (
	"math"

	"github.com/shortq/shortq/internal/evidence"
)

// What a pass needs, beyond a p-value that is not small and a row with evidence.
const (
	// minChunks gives a variance that is good to about a quarter: √(2/31).
	minChunks = 32
	// minCycles is the fewest busy cycles. The run also needs enough samples to fill this many
	// clusters. With fewer, it may not have met a typical long cycle yet.
	minCycles = 200
	// minSojourns is the fewest expected sojourns in the bad state, or fades. With this many, their
	// contribution to a variance is known to about a half.
	minSojourns = 50
	// minPaths takes the place of minCycles with exponential tilting, whose paths have bounded
	// weights.
	minPaths = 100
)

const (
	// fewestIncrements is the least that a weighted row counts for, even if no path has
	// reached it. It keeps the estimate of the packets needed finite.
	fewestIncrements = 1e-3
	// firstGuess is the estimate of the packets needed when there are no samples yet:
	// minChunks chunks of the smallest size.
	firstGuess = minChunks * 256
)

// Shortfall returns the factor by which the run must grow before its variances
// can be relied on. It is at most 1 if they can, and +Inf without samples.
func (c *Curve) Shortfall() float64 {
	e, ok := c.tally.Tail(c.metric, 0)
	if !ok {
		return math.Inf(1)
	}
	cycles := float64(c.tally.BusyCycles())
	shortfall := max(minChunks/c.chunks, minCycles/max(cycles, 1), minCycles*e.Grain)
	if c.tally.Weighted() && c.floor == 0 {
		shortfall = max(minChunks/c.chunks, minPaths/cycles)
	}
	if c.sojourns > 0 {
		shortfall = max(shortfall, minSojourns/c.sojourns)
	}
	if c.drift > evidence.MostDrift {
		shortfall = max(shortfall, 2) // longer chunks dilute the start-up bias
	}
	return shortfall
}

// Reliable reports whether the run is long enough for its variances to be
// relied on. Until it is, intervals are wide and no claim passes.
func (c *Curve) Reliable() bool { return c.Shortfall() <= 1 }

// tooWide reports whether a row's bracket is too wide to confirm the claim. That is so if the
// tail is known to fall steeply somewhere between the two stored rows, and the claim does not
// allow every value in that fall.
func (c *Curve) tooWide(r row) bool {
	steep := r.most.Value > evidence.Vague*r.least.Value
	known := c.tally.Weighted() || r.most.Value-r.least.Value >= evidence.MinIncrements*r.most.Grain
	covered := r.allowed.low <= r.least.Value && r.most.Value <= r.allowed.high
	return steep && known && !covered
}

// A power sums up the statistical power of a test: how much evidence the rows could have given
// against the claim.
type power struct {
	curve *Curve
	// wholeCurve says that the claim is exact, and gives the tail at every threshold. A
	// claimed tail of 1 then fixes where the curve starts, and counts as evidence. In a table
	// or a bound, a tail of 1 is usually just a threshold below every value, and proves
	// nothing.
	wholeCurve bool
	lowerBound bool

	resolvedTo    float64 // see [Result]
	mostExpected  float64 // the most increments that any row expects
	leastWeighted float64 // the fewest increments that any weighted row has
}

func newPower(c *Curve, claim Claim) *power {
	return &power{
		curve: c, wholeCurve: claim.Thresholds == nil && !claim.isBound(), lowerBound: claim.isBound() && claim.LowerBound,
		leastWeighted: math.Inf(1),
	}
}

func (p *power) add(r row) {
	increment, aim := r.most.Grain, r.allowed.high
	expected := min(r.claimed, 1-r.claimed)
	if p.lowerBound {
		aim = r.allowed.low
		if r.claimed > 0 { // hits confirm a lower bound, however loose it is
			expected = max(expected, min(r.least.Value, 1-r.least.Value))
		}
	}
	if p.curve.tally.Weighted() && increment > 0 && aim > max(p.curve.floor, evidence.DeepestTail) {
		p.leastWeighted = min(p.leastWeighted, max(r.most.Value/increment, fewestIncrements))
	}
	if p.wholeCurve && r.claimed <= 1 {
		expected = r.claimed
	}
	if expected <= 0 || evidence.IsVague(r.claimed, r.slack) {
		return
	}
	increments := expected / increment
	p.mostExpected = max(p.mostExpected, increments)
	if increments >= evidence.MinIncrements && (p.resolvedTo == 0 || r.claimed < p.resolvedTo) {
		p.resolvedTo = r.claimed
	}
}

// packetsNeeded returns a [Result]'s PacketsNeeded. One row with evidence is enough, except
// that the rare engine needs enough increments at every row that it aimed for. An increment is
// inversely proportional to the length of the run.
func (p *power) packetsNeeded() float64 {
	c := p.curve
	if c.samples == 0 {
		return firstGuess
	}
	growth := max(c.Shortfall(), evidence.MinIncrements/p.mostExpected, evidence.MinIncrements/p.leastWeighted)
	if growth > 1 {
		return growth * float64(c.tally.Packets())
	}
	return 0
}
