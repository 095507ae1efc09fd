package window

import (
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A Plan says where the windows of one link begin and end. All that the samples depend on is a power of two, so
// that processors which round differently agree on it.
type Plan struct {
	regenerates  bool
	regeneration state
	starts       *starts // nil unless the link is shared
	// longestWait is in fates, for that state or for the deliveries that end a chunk. One that waits longer would never end.
	longestWait int64
	// The warm-up is a number of fates, and a random number below the spread. Without that, every chunk
	// of a link that runs in cycles would cut them at the same place.
	warmUp, spread int64

	overhead       float64 // the fates that a chunk plays and does not count
	packetsPerFate float64
	// CUsPerPacket and EventsPerPacket are what the engines pay for. The CUs count once for each source.
	CUsPerPacket, EventsPerPacket float64
	Prior                         tally.Prior
}

// Lengths in fates.
const (
	shortestPilot = 1 << 14
	// longPilot is the longest stage that is spent on waiting for rare events, or on a link that regenerates.
	longPilot      = 1 << 20
	shortestWarmUp = 1 << 11
	longestWarmUp  = 1 << 30
	// A state is a point of regeneration if it recurs this often, or once in a few of the link's memories.
	longestCycle = 1 << 12
)

// NewPlan plans for a valid link. It refuses a link that a pilot run cannot bring to its steady state. The
// error reads on from the engine's name.
func NewPlan(l link.Link, newEngine NewEngine) (*Plan, error) {
	if err := checkFadeLength(l, newEngine); err != nil {
		return nil, err
	}
	if l.IsShared() {
		return newSharedPlan(l, newEngine)
	}
	run := newPilot(l, newEngine)
	if !run.runUntil(func(s *stage) bool { return isLongEnough(l, s) }) {
		return nil, whyUnsettled(l, run)
	}
	s := run.last
	p := planFrom(l, s)
	p.regenerates, p.regeneration = s.regenerates(), s.commonest

	memory := s.memory()
	if !s.hasSettled() { // the load is near 1, and a busy cycle outlasts the batches
		memory = max(memory, math.Pow(2/(1-l.Load()), 2))
	}
	if lasting, recurs := afterRareFaults(withIndependentFades(l), s, newEngine); lasting > 0 {
		memory, p.regenerates = max(memory, lasting), p.regenerates && recurs
	}
	if !p.regenerates {
		spacing := spacingMemory(l, s)
		if math.IsInf(spacing, 1) {
			return nil, unreachable("the link is so overloaded that the results would depend on how its processes happened to start; " +
				"lower the load or the buffer, add processes, or try shortq exact")
		}
		memory = max(memory, spacing)
	}
	if hasSeveralSchedules(withIndependentFades(l), s, newEngine) {
		return nil, errSeveralSchedules(l)
	}
	p.Prior = priorOf(l, s, memory)
	if p.regenerates {
		p.overhead = float64(s.fates) / float64(s.visits[s.commonest])
		p.longestWait = int64(max(longPilot, 256*max(p.overhead, memory, run.transient())))
		return p, nil
	}

	// A warm-up of 32 memories leaves a share of about e⁻¹⁶ of the start-up bias.
	episode := longestEpisode(l) / s.cusPerFate(l)
	p.longestWait = model.Never
	return p, p.setWarmUp(l, max(shortestWarmUp, 32*max(memory, p.Prior.Overload, faultTime(l, s)), 20*episode, 4*run.transient(), lockingTime(l, s)))
}

// planFrom returns a plan that has only the costs of a packet.
func planFrom(l link.Link, s *stage) *Plan {
	p := &Plan{packetsPerFate: float64(s.packets) / float64(s.fates), EventsPerPacket: s.events / float64(s.packets)}
	p.CUsPerPacket = s.cusPerFate(l) * float64(model.Sources(l)) / p.packetsPerFate
	return p
}

// setWarmUp sets a warm-up of at least some fates, and adds it to the overhead.
func (p *Plan) setWarmUp(l link.Link, least float64) error {
	warmUp, cycle := plan.PowerOfTwo(least), float64(clockOf(l).unitsPerCycle())*float64(model.Sources(l))
	spread := math.Ceil(warmUp/2/cycle) * cycle
	if p.overhead += warmUp + spread/2; p.overhead > longestWarmUp || p.OverheadCUs() > plan.MostCUs {
		return unreachable(fmt.Sprintf("it takes about %.1g units; use shortq exact", p.overhead))
	}
	p.warmUp, p.spread = int64(warmUp), int64(spread)
	return nil
}

func unreachable(reason string) error {
	return fmt.Errorf("cannot reach the steady state: %s: %w", reason, errors.ErrUnsupported)
}

// isLongEnough reports whether a stage has met the link's rare events, and is either settled or regenerates.
func isLongEnough(l link.Link, s *stage) bool {
	return hasMetRareEvents(l, s) && (s.hasSettled() || s.fates >= longPilot && !shedsLoad(l) && l.Load() < 1 && s.regenerates())
}

// hasMetRareEvents reports whether a stage has met the link's rare events, or has waited long enough for them.
func hasMetRareEvents(l link.Link, s *stage) bool {
	const enoughEvents = 200
	fates := float64(s.fates)
	if fates < min(shortestPilot, shortestPilot*64/max(64, s.events/fates)) {
		return false
	}
	good, bad := sojourns(l)
	forRareEvents := max((good+bad)/s.cusPerFate(l)*enoughEvents, float64(clockOf(l).unitsPerCycle())*8)
	if p := faultProb(l, s); p > 0 && !hasRandomArrivals(l) {
		forRareEvents = max(forRareEvents, min(enoughEvents/p, longPilot/4))
	}
	if slack(l) > 0 && s.slips < enoughEvents {
		forRareEvents = max(forRareEvents, longPilot)
	}
	return fates >= forRareEvents || s.events >= 8*longPilot
}

func hasRandomArrivals(l link.Link) bool { return l.Alone(1).ArrivalProb > 0 }

// shedsLoad reports whether a link is stable whatever its load.
func shedsLoad(l link.Link) bool {
	_, limited := l.Buffer.Limit()
	return limited || l.Policy != link.FCFS || l.Deadline > 0 || l.Traffic == link.AtWill
}

func (s *stage) cusPerFate(l link.Link) float64 {
	return max(1, s.steps) * float64(l.Step()) / float64(s.fates)
}

func (s *stage) regenerates() bool {
	const fewestVisits, memories = 16, 8
	visits := float64(s.visits[s.commonest])
	return visits >= fewestVisits && float64(s.fates)/visits <= max(longestCycle, memories*s.memory())
}

func whyUnsettled(l link.Link, run *pilot) error {
	reason := "it settles too slowly; lower the load or the buffer"
	longest := run.stages[max(0, len(run.stages)-2)]
	switch _, fewest := longest.slowestSource(l); {
	case run.engine.Waiting() > mostWaiting:
	case starvation(l, longest) != "":
		reason = starvation(l, longest)
	case (longest.deliveries() < fewestDeliveries || fewest < fewestOfEachSource) && l.Scheduler == link.ALOHA:
		reason = "it delivers too rarely, or never; lower access_prob if the sources collide, or try shortq exact"
	case longest.deliveries() < fewestDeliveries || fewest < fewestOfEachSource:
		reason = "it delivers too rarely, or never"
	case l.HasDoppler():
		reason = "it takes too long to recover from a fade; raise doppler or snr_db, or give a short deadline"
	case l.Scheduler == link.ALOHA:
		reason = "it changes too slowly between a congested state and a clear one; lower access_prob"
	case l.Sources > 1 && mayKeepSchedule(l) && faultProb(l, longest) < common:
		reason = "only rare errors change the order or the spacing of its sources; " + scheduleAdvice(l)
	case l.Period > 0 && run.clock.unitsPerCycle() > longPilot/8:
		reason = "its period and its slots line up too rarely"
	}
	return fmt.Errorf("cannot bring the link to its steady state in a pilot run: %s: %w", reason, errors.ErrUnsupported)
}

// Schedule returns sizes of chunks beside which the plan's overhead is bearable. largest is the limit on
// the packets in a chunk for a link with little overhead.
func (p *Plan) Schedule(largest float64) plan.Schedule {
	overhead := p.overhead * p.packetsPerFate
	first := plan.PowerOfTwo(max(plan.SmallestChunk, overhead))
	if p.starts != nil { // this overhead grows with the sources, and a reliable run needs 32 chunks
		first /= 4
	}
	limit := min(max(largest, 32*overhead), plan.MostCUs/p.CUsPerPacket)
	return plan.Schedule{First: int64(first), Limit: int64(max(first, plan.PowerOfTwo(limit)))}
}

// OverheadCUs returns the CUs that a chunk plays and does not count.
func (p *Plan) OverheadCUs() float64 { return p.overhead * p.packetsPerFate * p.CUsPerPacket }

// ClusterPackets returns the packets that one long busy cycle or sojourn ties together.
func (p *Plan) ClusterPackets() float64 {
	return p.Prior.ClusterSize * p.Prior.Overload * p.packetsPerFate
}
