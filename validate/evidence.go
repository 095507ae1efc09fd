package validate

import (
	"math"

	"github.com/shortq/shortq/internal/evidence"
)

// What a pass needs, beyond a p-value that is not small and a row with evidence.
const (
	// minChunks gives a variance that is good to about a quarter: √(2/31).
	minChunks = 32
	// minCycles is counted in busy cycles, and also in clumps' worth of samples.
	// With fewer, the run may not have met a typical long cycle yet.
	minCycles = 200
	// minSpells of a bad state give their own part of a variance to about a half.
	minSpells = 50
	// minPaths is minCycles for the rare engine's tilted paths, whose weights are bounded.
	minPaths = 100
)

const (
	// fewestGrains stands in for a weighted row that no path has reached, so that
	// the estimate of the packets needed stays finite.
	fewestGrains = 1e-3
	// firstGuess is the packets in minChunks of the smallest chunks.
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
	if c.spells > 0 {
		shortfall = max(shortfall, minSpells/c.spells)
	}
	return shortfall
}

// Reliable reports whether the run is long enough for its variances to be
// relied on. Until it is, intervals are wide and no claim passes.
func (c *Curve) Reliable() bool { return c.Shortfall() <= 1 }

// tooWide reports a row that its bracket cannot confirm: the tail is known to
// fall steeply somewhere between the stored rows, and the claim does not allow
// for all of that fall.
func (c *Curve) tooWide(r row) bool {
	steep := r.most.Value > evidence.Vague*r.least.Value
	known := c.tally.Weighted() || r.most.Value-r.least.Value >= evidence.MinGrains*r.most.Grain
	covered := r.allowed.low <= r.least.Value && r.most.Value <= r.allowed.high
	return steep && known && !covered
}

// A power sums up how much the rows of a claim could have said against it.
type power struct {
	curve *Curve
	// wholeCurve says that the claim gives the tail everywhere. A row that claims
	// certainty then fixes where the curve starts; in a table or a bound it is
	// usually just a threshold below every value, and proves nothing.
	wholeCurve bool
	lowerBound bool

	resolvedTo    float64
	mostExpected  float64 // grains, at the row that expects the most
	leastWeighted float64 // grains, at the weighted row that has the fewest
}

func newPower(c *Curve, claim Claim) *power {
	return &power{
		curve: c, wholeCurve: claim.Thresholds == nil && !claim.isBound(), lowerBound: claim.isBound() && claim.LowerBound,
		leastWeighted: math.Inf(1),
	}
}

func (p *power) add(r row) {
	grain, aim := r.most.Grain, r.allowed.high
	expected := min(r.claimed, 1-r.claimed)
	if p.lowerBound {
		aim = r.allowed.low
		if r.claimed > 0 { // however loose it is, hits confirm it
			expected = max(expected, min(r.least.Value, 1-r.least.Value))
		}
	}
	if p.curve.tally.Weighted() && grain > 0 && aim > max(p.curve.floor, evidence.DeepestTail) {
		p.leastWeighted = min(p.leastWeighted, max(r.most.Value/grain, fewestGrains))
	}
	if p.wholeCurve && r.claimed <= 1 {
		expected = r.claimed
	}
	if expected <= 0 || evidence.IsVague(r.claimed, r.slack) {
		return
	}
	grains := expected / grain
	p.mostExpected = max(p.mostExpected, grains)
	if grains >= evidence.MinGrains && (p.resolvedTo == 0 || r.claimed < p.resolvedTo) {
		p.resolvedTo = r.claimed
	}
}

// packetsNeeded returns a [Result]'s PacketsNeeded. One row with evidence is
// enough, but weights must be trustworthy at every row that they aim for. Grains
// shrink in proportion as the run grows.
func (p *power) packetsNeeded() float64 {
	c := p.curve
	if c.samples == 0 {
		return firstGuess
	}
	growth := max(c.Shortfall(), evidence.MinGrains/p.mostExpected, evidence.MinGrains/p.leastWeighted)
	if growth > 1 {
		return growth * float64(c.tally.Packets())
	}
	return 0
}
