package campaign

import (
	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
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
	Unsettled  Reason = "unsettled"
	Unfinished Reason = "unfinished"
)

// depthPrecision is the relative half-width at its depth at which the rare
// engine stops, given no other stop.
const depthPrecision = 0.02

// mostChunksToDepth ends such a run after about a quarter of an hour's work, on a link
// where nothing says that it will ever get there.
const mostChunksToDepth = 4096

// A run looks at its precision only at chunk indices that are fixed beforehand,
// so that it stops at the same chunk however the work was divided or interrupted.
const (
	// firstLook gives twice the chunks that an interval needs to be reliable.
	firstLook = 64
	// Each look comes 1/lookSpacing more packets after the last, which bounds the
	// work that is done in excess.
	lookSpacing = 8
)

// A goal is a scenario's stopping rule for one point. max_time is no part of it,
// because that limits an invocation and not a point.
type goal struct {
	scenario  *scenario.Scenario
	config    sim.Config
	simulator *sim.Simulator
	budget    int64   // in chunks
	precision float64 // 0 for none
	atDepth   bool    // precision applies at the depth, not at the thresholds
}

func newGoal(plan *store.Plan, p scenario.Point) (*goal, error) {
	s := &plan.Scenario
	config := plan.Config(p, plan.CountedAt(p))
	simulator, err := sim.New(config)
	if err != nil {
		return nil, err
	}
	g := &goal{scenario: s, config: config, simulator: simulator, budget: simulator.ChunksFor(scenario.MaxPackets), precision: s.Precision}
	if s.Packets > 0 {
		g.budget = simulator.ChunksFor(s.Packets)
	}
	if s.Engine == sim.Rare {
		g.atDepth = s.Precision == 0 || len(s.Thresholds) == 0
		if s.Packets == 0 && s.Precision == 0 && s.MaxTime == 0 {
			g.precision = depthPrecision
			if !p.IsBasic() {
				g.budget = min(g.budget, mostChunksToDepth)
			}
		}
	}
	return g, nil
}

// nextLook returns the first look after a chunk index, or the budget if that
// comes first.
func (g *goal) nextLook(after int64) int64 {
	if g.precision == 0 {
		return g.budget
	}
	look := int64(firstLook)
	for look <= after && look < g.budget {
		look = g.simulator.ChunksFor(g.simulator.PacketsIn(look) / lookSpacing * (lookSpacing + 1))
	}
	return min(look, g.budget)
}

// finished reports whether a run may leave a part as it is: at its budget, or at
// a look with its precision.
func (g *goal) finished(part *store.Part) bool {
	atLook := g.nextLook(part.Next-1) == part.Next
	return !g.lacksAge(part) && (part.Next >= g.budget || atLook && (g.isPrecise(part) || g.isUnsettled(part)))
}

// isUnsettled reports a run for a precision whose chunks clearly depend on their start. More of them would never make it reliable.
func (g *goal) isUnsettled(part *store.Part) bool {
	return g.precision > 0 && part.Tally.Basis(link.Delay).Drift > 2*evidence.MostDrift
}

// stopReason names the stop that all of a point's data has reached, or returns
// Unfinished. The sum of several shards need not end at a look.
func (g *goal) stopReason(all *store.Part) Reason {
	precise := g.isPrecise(all)
	switch {
	case g.lacksAge(all):
	case precise && g.scenario.Precision > 0:
		return Precision
	case precise:
		return Depth
	case all.Next >= g.budget:
		return Packets
	case g.isUnsettled(all):
		return Unsettled
	}
	return Unfinished
}

// StopReason returns why a point with this stored data stopped. timedOut says
// whether max_time ended the run.
func StopReason(plan *store.Plan, p scenario.Point, all *store.Part, timedOut bool) (Reason, error) {
	g, err := newGoal(plan, p)
	if err != nil {
		return "", err
	}
	reason := g.stopReason(all)
	if reason == Unfinished && timedOut {
		return MaxTime, nil
	}
	return reason, nil
}
