package campaign

import (
	"math"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/sim"
)

// Reason says why a point stopped. The values appear in manifest.json.
type Reason string

// The reasons, of which Unfinished is the lack of one.
const (
	Packets    Reason = "packets"
	Precision  Reason = "precision"
	Depth      Reason = "depth"
	MaxTime    Reason = "max_time"
	Unstable   Reason = "unstable"
	Unfinished Reason = "unfinished"
)

// depthPrecision is the relative half-width at its depth at which the rare
// engine stops, given no other stop.
const depthPrecision = 0.02

// N shards that are each √N times too wide are right together. They aim a little
// lower, because each tends to stop when its width happens to look small.
const shardMargin = 0.93

// A goal is a scenario's stopping rule for one point.
type goal struct {
	scenario  *scenario.Scenario
	simulator *sim.Simulator
	budget    int64   // in chunks
	precision float64 // 0 for none
	atDepth   bool    // precision applies at the depth, not at the thresholds
}

func newGoal(plan *store.Plan, p scenario.Point) (*goal, error) {
	s := &plan.Scenario
	simulator, err := sim.New(s.Config(p, plan.Counted))
	if err != nil {
		return nil, err
	}
	g := &goal{scenario: s, simulator: simulator, budget: simulator.ChunksFor(scenario.MaxPackets), precision: s.Precision}
	if s.Packets > 0 {
		g.budget = simulator.ChunksFor(s.Packets)
	}
	if s.Engine == sim.Rare {
		g.atDepth = s.Precision == 0 || len(s.Thresholds) == 0
		if s.Packets == 0 && s.Precision == 0 && s.MaxTime == 0 {
			g.precision = depthPrecision
		}
	}
	return g, nil
}

// nextLook returns the first chunk index after the given one at which the rule
// is applied. The looks are fixed beforehand, an eighth more packets apart, so
// a point stops at the same chunk however the work was divided or interrupted.
func (g *goal) nextLook(after int64) int64 {
	if g.precision == 0 {
		return g.budget
	}
	look := int64(64)
	for look <= after && look < g.budget {
		look = g.simulator.ChunksFor(g.simulator.PacketsIn(look) / 8 * 9)
	}
	return min(look, g.budget)
}

// judge returns why a part needs no more work, or else Unfinished and an
// estimate of the packets that it lacks, which is +Inf if there is none.
func (g *goal) judge(part *store.Part) (reason Reason, lacking float64) {
	stride := float64(part.Shard.Stride())
	lacking = math.Inf(1)
	if g.scenario.Packets > 0 {
		lacking = float64(g.simulator.PacketsIn(g.budget)-g.simulator.PacketsIn(part.Next)) / stride
	}
	if g.precision > 0 && part.Tally.Samples() > 0 {
		excess := g.halfWidth(part.Tally) / g.precision
		if stride > 1 {
			excess /= shardMargin * math.Sqrt(stride)
		}
		if excess <= 1 && (part.Next >= g.budget || g.nextLook(part.Next-1) == part.Next) && g.trusts(part.Tally) {
			return g.precise(), 0
		}
		lacking = min(lacking, float64(part.Tally.Packets())*max(excess*excess-1, 0.1))
	}
	if part.Next >= g.budget {
		return Packets, 0
	}
	return Unfinished, lacking
}

// StopReason returns why a point with this stored data stopped. timedOut says
// whether max_time ended the run.
func StopReason(plan *store.Plan, p scenario.Point, all *store.Part, timedOut bool) (Reason, error) {
	g, err := newGoal(plan, p)
	if err != nil {
		return "", err
	}
	if reason := g.reason(all); reason != Unfinished || !timedOut {
		return reason, nil
	}
	return MaxTime, nil
}

// reason is judge for the sum of all parts, which need not end at a look.
func (g *goal) reason(all *store.Part) Reason {
	reason, _ := g.judge(all)
	if reason == Unfinished && g.precision > 0 && g.halfWidth(all.Tally) <= g.precision && g.trusts(all.Tally) {
		return g.precise()
	}
	return reason
}

// precise returns the reason of a point that has reached its precision.
func (g *goal) precise() Reason {
	if g.scenario.Precision == 0 {
		return Depth
	}
	return Precision
}
