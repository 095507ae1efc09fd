package splitting

import (
	"context"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/event"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// An Engine holds what the workers of one link, depth and seed share.
type Engine struct {
	link         link.Link
	plan         *plan.Plan
	events       *event.Engine
	key          random.Key
	depth, floor float64
	// effort is the decisions to make for each unit that the event engine serves.
	effort float64
	// Entrance states have these states of the channel. Particles reach any other state themselves.
	entersInGood, entersInBad bool

	pilotLock chan struct{} // a lock for which one can give up waiting
	pilot     *pilotResult  // nil until the pilot run is done
}

const (
	// decisionsPerRound makes the event engine a small part of the work.
	decisionsPerRound = 12
	// commonShare of the time makes a state of the channel typical.
	commonShare = 1.0 / 16
)

// New returns the engine that reaches a tail probability on a link. The key gives the pilot run its
// random streams.
func New(l link.Link, depth float64, key random.Key) *Engine {
	p := event.Plan(l)
	return &Engine{
		link: l, plan: p, events: event.New(l, p, nil), key: key, depth: depth, floor: tally.FloorFor(depth),
		effort:       plan.PowerOfTwo(decisionsPerRound * p.Diffusion.Service / p.Diffusion.Round),
		entersInGood: !p.RegeneratesInBad || 1-p.BadShare >= commonShare,
		entersInBad:  p.RegeneratesInBad || p.BadShare >= commonShare,
		pilotLock:    make(chan struct{}, 1),
	}
}

// Floor returns the smallest tail that the engine aims for, which a tally needs to read the chunks.
func (e *Engine) Floor() float64 { return e.floor }

// Prior returns the plan's prior. If particles make the sojourns in one state of the channel
// themselves, it does not ask that the event engine meet any.
func (e *Engine) Prior() tally.Prior {
	prior := e.plan.Prior
	prior.ClusterSize, prior.PacketsPerDeviation, prior.HiddenDelay = e.plan.QueueCluster, 0, 0 // particles make the rare episodes too
	if e.entersInGood != e.entersInBad {
		prior.PacketsPerSojourn = 0
	}
	return prior
}

// Schedule returns the sizes of the chunks, which take about 5 to 200 ms. Even the first holds some
// of the deepest paths. The samples depend on these sizes.
func (e *Engine) Schedule() plan.Schedule {
	packetsPerDecision := e.plan.Prior.Overload * e.plan.MeanSize / e.effort
	s := e.plan.Schedule(1 << 21 * packetsPerDecision)
	s.First = max(s.First, int64(plan.PowerOfTwo(1<<16*packetsPerDecision)))
	s.Limit = max(s.Limit, s.First)
	return s
}

// awaitPilot does the pilot run when it is first needed. One that is cancelled leaves no trace.
func (e *Engine) awaitPilot(ctx context.Context) (*pilotResult, error) {
	select {
	case e.pilotLock <- struct{}{}:
		defer func() { <-e.pilotLock }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if e.pilot != nil {
		return e.pilot, nil
	}
	var err error
	e.pilot, err = e.runPilot(ctx)
	return e.pilot, err
}
