package splitting

import (
	"errors"
	"fmt"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/plan"
)

// LeastDepth is the smallest tail for which the bins are fine enough.
const LeastDepth = 1e-30

// Limits on the length of an excursion. The work for a given precision grows faster than that
// length. Past these limits it takes hours, if the pilot run finds the rare states at all.
const (
	mostRelaxation  = 2000 // services; the paper's link has that at a load of 0.965
	mostClusterSize = 1e5  // services
	mostBufferWait  = 500  // services
	mostPreemptions = 6    // mean arrivals during an attempt
)

// CheckReach refuses a link whose rare excursions are too long to follow, given its [event.Plan].
// Its error reads on from the engine's name.
func CheckReach(l link.Link, p *plan.Plan) error {
	var reason string
	d := p.Diffusion
	places, _ := l.Buffer.Limit()
	switch {
	case p.KeepsPhase:
		reason = "a periodic link whose phase only a very rare retry can change"
	case l.Policy == link.Preempt && l.Period == 0 && float64(l.Blocklength)/d.StepCUs-1 > mostPreemptions*d.Gap:
		reason = fmt.Sprintf("policy preempt with more than %d arrivals during an attempt", mostPreemptions)
	case d.RelaxationTime() > mostRelaxation && !d.NeverCatchesUp():
		reason = fmt.Sprintf("a long queue at a load as near to 1 as %.6g", d.Service/d.Gap)
	case places > 0 && d.Overloaded() && p.FullBufferWait() > mostBufferWait:
		reason = fmt.Sprintf("an overloaded buffer in which a unit waits for more than %d others", mostBufferWait)
	case p.QueueCluster > mostClusterSize && l.BadTime == 0:
		reason = fmt.Sprintf("busy cycles that last for %.1g services", p.QueueCluster)
	case p.QueueCluster > mostClusterSize:
		reason = fmt.Sprintf("busy cycles or sojourns in the bad state that last for %.1g services", p.QueueCluster)
	default:
		return nil
	}
	return fmt.Errorf("cannot follow %s; use engine event: %w", reason, errors.ErrUnsupported)
}
