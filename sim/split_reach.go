package sim

import (
	"errors"
	"fmt"

	"github.com/shortq/shortq/link"
)

// Limits on the length of an excursion. The work for a given precision grows faster than
// that, and past these limits it is hours, if the pilot finds its way at all.
const (
	mostMemory   = 2000 // services; that of the paper's link at a load of 0.965
	mostClump    = 1e5  // services
	mostTurnover = 500  // waiting units
	mostPreempts = 6    // mean arrivals during an attempt
	// leastSplitDepth is as far as the cells of a survey are fine enough.
	leastSplitDepth = 1e-30
)

// splits reports whether the rare engine uses walkers for a link, and not tilted paths.
func (c Config) splits() bool {
	// A tilt makes nearly all gaps far shorter than an attempt, though all of those matter.
	l := c.Link
	light := l.Mode == link.Async && l.ArrivalProb*float64(l.Blocklength) < 3e-4 && l.ErrorProb < 3e-4 && l.Blocklength > 1
	return !isPlain(l) || c.SplitLight && light && c.depth() >= leastSplitDepth
}

// walkersReach refuses a link whose rare excursions are too long to follow.
func walkersReach(l link.Link, r regime) error {
	var reason string
	p := r.pace
	places, _ := l.Buffer.Limit()
	switch {
	case r.keepsPhase:
		reason = "a periodic link whose phase only a very rare retry can change"
	case l.Policy == link.Preempt && l.Period == 0 && float64(l.Blocklength)/p.stepCUs-1 > mostPreempts*p.gap:
		reason = fmt.Sprintf("policy preempt with more than %d arrivals during an attempt", mostPreempts)
	case p.memory() > mostMemory && !p.neverGains():
		reason = fmt.Sprintf("a long queue at a load as near to 1 as %.6g", p.service/p.gap)
	case places > 0 && p.overloaded() && r.turnover(l) > mostTurnover:
		reason = fmt.Sprintf("an overloaded buffer in which a unit waits for more than %d others", mostTurnover)
	case r.guess.clump > mostClump:
		reason = fmt.Sprintf("busy cycles or bad spells that last for %.1g services", r.guess.clump)
	default:
		return nil
	}
	return fmt.Errorf("engine rare cannot follow %s; use engine event: %w", reason, errors.ErrUnsupported)
}
