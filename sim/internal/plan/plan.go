package plan

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/tally"
)

// Fields are the fields of a link that a plan allows for. No engine takes a link that sets another.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// A Plan says where the chunks of one link begin and end. Engines only read it.
type Plan struct {
	Regenerative     bool
	RegeneratesInBad bool    // the channel's state at a regeneration
	PhaseSteps       int64   // see [model.PhaseSteps]
	BadShare         float64 // of time, and so the probability that a warm-up starts in the bad state

	// The next four are for a link that is not regenerative.

	WarmUp int64 // in units
	// WarmUpSpread is the range of a random addition to the warm-up. Without it, every chunk of a
	// link that runs in cycles would cut them at the same place.
	WarmUpSpread int64
	// Vacation is the steps for which the sender is held up at first. It fills a large buffer that
	// would otherwise take long to fill.
	Vacation int64
	// Overhead is the units that a chunk simulates and does not count.
	Overhead float64

	// KeepsPhase says that the sender's phase against periodic arrivals is taken as fixed, though
	// a very rare number of attempts would change it.
	KeepsPhase bool
	MeanSize   float64     // the mean number of packets in a unit
	Diffusion  Diffusion   // the approximation of the backlog
	Prior      tally.Prior // what intervals assume about clusters until a run has seen enough of them

	// QueueCluster is the prior's cluster size without the allowance for rare and long services.
	// Importance splitting goes by it, since its particles make those services themselves.
	QueueCluster float64

	// scheduledOverhead is Overhead without that allowance. The sizes of chunks follow it, because stored
	// folders count their packets by those sizes.
	scheduledOverhead float64
	link              link.Link
	patterned         bool // see keepsPattern
}

// New plans for a valid link. allowsVacation says whether the engine can hold its sender up.
func New(l link.Link, allowsVacation bool) *Plan {
	p := &Plan{link: l, PhaseSteps: model.PhaseSteps(l), Diffusion: diffusionOf(l, math.Inf(1))}
	_, _, p.MeanSize = unitsOf(l)
	d := p.Diffusion
	relaxation, crossing := d.RelaxationTime(), d.crossingTime()
	var s sojourns
	if l.BadTime != 0 {
		s = sojournsOf(l, d)
		p.RegeneratesInBad, p.BadShare = s.regeneratesInBad, l.BadTime/(l.GoodTime+l.BadTime)
		relaxation, crossing = s.relaxationTime(d), max(crossing, s.crossingTime())
	}

	// Without a buffer, every unit that is served finds the link empty. But all the units of one
	// phase within the frame may be dropped, and that phase might then never recur.
	places, limited := l.Buffer.Limit()
	bufferless := limited && places == 0 || l.Policy == link.Preempt
	skipsPhases := limited && places == 0 && l.Period > 0 && l.Period%l.Step() != 0
	p.Regenerative = (bufferless || !d.Overloaded()) && !skipsPhases
	slowest := p.relaxationByDeviations(crossing)
	switch {
	case !p.Regenerative:
		if d.regular {
			relaxation, crossing = p.allowForDeterminism(s, relaxation, crossing)
		}
		p.planWarmUp(relaxation, crossing, allowsVacation)
		p.scheduledOverhead = p.Overhead
		if p.isTooShortFor(slowest) {
			p.planWarmUp(slowest, crossing, allowsVacation)
		}
		relaxation = max(relaxation, p.FullBufferWait())
	case d.NeverCatchesUp():
		relaxation = 0
	case d.regular && d.room > 0:
		relaxation = max(relaxation, p.standstill())
	}
	p.Prior = priorOf(d, relaxation, s)
	p.QueueCluster = p.Prior.ClusterSize
	if slowest > farSlower*p.QueueCluster {
		p.Prior.ClusterSize = slowest
	}
	p.Prior.PacketsPerDeviation, p.Prior.HiddenDelay = p.packetsPerDeviation(), p.hiddenDelay()
	return p
}

// hiddenDelay returns the [tally.Prior]'s field of that name. With a bad state, every row allows for
// missed sojourns already.
func (p *Plan) hiddenDelay() float64 {
	const longCycle = 64 // services; the tests keep their error rates with shorter cycles
	l := p.link
	losesSingly := l.CanLose() && (l.MaxAttempts > 0 || l.FalseACK > 0)
	if !p.Regenerative || !losesSingly || l.BadTime != 0 || p.Prior.ClusterSize < longCycle {
		return 0
	}
	// The tail of the backlog falls by a factor of e in about variance/(2·drift) steps.
	const decays = 24
	d := p.Diffusion
	longest := decays * (d.variance/d.drift()/2 + d.Service) * d.StepCUs
	if l.Deadline > 0 {
		longest = min(longest, float64(l.Deadline))
	}
	return min(longest, MostCUs)
}

// FullBufferWait returns the services for which a unit waits in a full buffer of limited size.
func (p *Plan) FullBufferWait() float64 {
	d := p.Diffusion
	places, _ := p.link.Buffer.Limit()
	waiting := min(float64(places), d.room/d.Gap)
	if p.link.Policy == link.Replace {
		return math.Ceil(waiting / max(1, d.Service/d.Gap)) // arrivals move the unit up too
	}
	return waiting
}

// ClusterPackets returns the packets that one long busy cycle or sojourn ties together.
func (p *Plan) ClusterPackets() float64 { return p.Prior.ClusterSize * p.Prior.Overload * p.MeanSize }

// priorOf takes the link's relaxation time in services. s is zero without a bad state.
func priorOf(d Diffusion, relaxation float64, s sojourns) tally.Prior {
	prior := tally.Prior{
		ClusterSize: max(1, relaxation), Overload: max(1, d.Service/d.Gap),
		Wait: d.Round, Outage: d.Round, PacketsPerSojourn: s.packetsPerCycle,
	}
	if s.packetsPerCycle > 0 {
		prior.ClusterSize = max(prior.ClusterSize, s.unitsAffected()/prior.Overload)
		prior.Wait = max(prior.Wait, s.backlog()+s.other.Service)
		prior.Outage = max(prior.Wait, s.outage)
	}
	return prior
}

// PowerOfTwo rounds up to a power of two. Whatever the samples depend on goes through it, so that
// processors that round floats differently agree. A margin keeps round numbers off the edges.
func PowerOfTwo(x float64) float64 { return math.Exp2(math.Ceil(math.Log2(x) - 1e-6)) }
