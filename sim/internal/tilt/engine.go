package tilt

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/tally"
)

// An Engine holds the tilted samplers that the workers of one link and depth share.
type Engine struct {
	envelope            tally.Envelope
	walk                basic.Source // of tilted inputs
	logService, logStep float64      // as tiltWalk returns them

	// The last service of a peak age has its own tilt.
	lastServices       *basic.ServiceSampler
	lastTheta, logLast float64

	delayTop, peakTop uint64  // the last thresholds that are estimated
	walkTop           uint64  // the level at which a path ends
	drift             float64 // the mean step of the tilted walk
	pathPackets       float64 // a little under the mean number of packets on a path
}

// New returns the engine that reaches a tail probability on a basic link.
func New(l link.Link, depth float64) *Engine {
	in, floor := basic.InputsOf(l), tally.FloorFor(depth)
	theta, least := bestTheta(in, -math.Log(floor)), float64(in.AttemptSteps)
	tilted, logService, logStep := tiltWalk(in, theta)
	e := &Engine{walk: basic.NewSource(tilted), logService: logService, logStep: logStep, lastTheta: min(theta, in.GapRate)}
	last, logLast := tiltService(in, e.lastTheta)
	e.lastServices, e.logLast = basic.NewServiceSampler(last), logLast

	service, _ := tilted.ServiceMoments()
	gap, _ := tilted.GapMoments()
	size, _ := tilted.SizeMoments()
	e.envelope = tally.Envelope{
		LeastService: least, GapRate: in.GapRate, Theta: theta, Spread: -math.Expm1(-theta * service),
		FirstWeight: math.Exp(logService - theta*least), LastWeight: math.Exp(logLast - e.lastTheta*least),
	}
	top := func(m link.Metric) uint64 { return tally.BinEdge(tally.BinOf(e.envelope.FallsBelow(m, floor)) + 1) }
	e.delayTop, e.peakTop = top(link.Delay), top(link.PeakAge)

	// Where long gaps make the peak age, the walk may stop once its tail is under 1e-12 of theirs.
	e.walkTop = e.peakTop
	if theta > in.GapRate {
		negligible := (logService + math.Log(1e12)) / (theta - in.GapRate)
		e.walkTop = uint64(min(negligible+1, float64(e.walkTop)))
	}
	e.walkTop = max(e.walkTop, e.delayTop)
	e.drift = max(service-gap, 1e-15*gap)
	e.pathPackets = size * max(1, 0.9*(float64(e.walkTop)-gap)/e.drift)
	if neverQueues := in.Trials == 1 && in.AttemptSteps == 1 && in.ErrorProb == 0; neverQueues {
		e.walkTop, e.pathPackets = 1, 1
	}
	return e
}

// Envelope returns the bound on the weights, which a tally needs to read the chunks.
func (e *Engine) Envelope() *tally.Envelope { return &e.envelope }

// Schedule returns the sizes of the chunks. The samples depend on them.
func (e *Engine) Schedule() plan.Schedule {
	const fewestPaths = 4 // in a chunk
	return plan.Schedule{First: max(plan.SmallestChunk, int64(min(fewestPaths*e.pathPackets, 1e15))), Limit: plan.LargestChunk}
}

// ladderPointAt weights a level by the likelihood ratio of a walk that is there after some steps.
func (e *Engine) ladderPointAt(level int64, steps int) ladderPoint {
	return ladderPoint{uint64(level), math.Exp(e.logService + float64(steps)*e.logStep - e.envelope.Theta*float64(level))}
}
