package splitting

import (
	"context"
	"errors"
	"slices"

	"github.com/shortq/shortq/sim/internal/event"
	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// An entranceSampler runs the event engine, and makes a particle of each start that a chunk counts
// and that remembers no rare fault. It is that engine's [event.Monitor].
type entranceSampler struct {
	events  *event.Worker
	process *process // receives the particle's buffer
	faults  faultMemory
	yield   func(p particle) error
}

func newEntranceSampler(e *Engine, m *process, yield func(particle) error) *entranceSampler {
	s := &entranceSampler{process: m, yield: yield}
	s.events = e.events.NewMonitoredWorker(s)
	return s
}

// run simulates one chunk of the event engine.
func (s *entranceSampler) run(ctx context.Context, packets uint64, streams random.Streams) (tally.Chunk, error) {
	s.faults = faultMemory{}
	return s.events.Simulate(ctx, packets, streams)
}

func (s *entranceSampler) Start(at *event.Snapshot) error {
	if !s.faults.countStart(at.Step > at.Arrival+1) || !at.Counted {
		return nil
	}
	p := particle{
		Transition: importance.Transition{Weight: 1}, decision: hasMore,
		step: at.Step, drawnUpTo: at.Arrival, lastDelivered: at.LastDelivered,
		bad: at.Bad, channelAt: at.Step, holds: true, held: held{arrival: at.Arrival},
	}
	if m := s.process; m.tags {
		m.admitted = append(append(m.admitted[:0], at.LastDelivered, at.Arrival), at.Waiting...)
		p.drawnUpTo, p.head, p.tail = at.Step-1, 2, len(m.admitted)
	}
	return s.yield(p)
}

func (s *entranceSampler) Deliver() { s.faults.untilDelivery = false }

func (s *entranceSampler) Fail(bad bool, errorProb float64) {
	s.process.rare.noteFailure(&s.faults, bad, errorProb)
}

func (s *entranceSampler) FalseACK()  { s.process.rare.note(&s.faults, s.process.FalseACK) }
func (s *entranceSampler) FalseNACK() { s.process.rare.note(&s.faults, s.process.FalseNACK) }

// A savedStart is such a particle with a buffer of its own, kept for the pilot run.
type savedStart struct {
	particle
	admitted []int64
	state    startState
}

const (
	pilotStarts = 2048
	// mostSearchWork is a few seconds' search for them.
	mostSearchWork = 1 << 27
)

var (
	errNoStarts = errors.New("engine rare starts from delivered units, and the link delivers almost none")
	errEnough   = errors.New("there are starts enough")
)

// sampleStarts returns starts from the steady state, spread over many relaxation times.
func (e *Engine) sampleStarts(ctx context.Context, r *rules) (starts []savedStart, err error) {
	const perChunk = pilotStarts / 16
	prior, m := e.Prior(), &process{rules: r}
	packets := prior.Overload * e.plan.MeanSize // for each service
	services := max(perChunk, prior.ClusterSize, prior.PacketsPerSojourn/packets)
	stride, seen := int(services/perChunk), 0
	sampler := newEntranceSampler(e, m, func(p particle) error {
		if p.bad && !e.entersInBad || !p.bad && !e.entersInGood {
			return nil
		}
		if seen++; seen%stride == 0 {
			starts = append(starts, savedStart{p, slices.Clone(m.admitted), m.stateOf(&p)})
		}
		if len(starts) == 4*pilotStarts {
			return errEnough
		}
		return nil
	})
	// No chunk of the run has a negative index, so these streams are the pilot's own.
	for index := int64(-1); len(starts) < pilotStarts && sampler.events.Work() < mostSearchWork && err == nil; index-- {
		_, err = sampler.run(ctx, uint64(services*packets), e.key.Streams(index))
	}
	switch {
	case err != nil && !errors.Is(err, errEnough):
		return nil, err
	case len(starts) < perChunk:
		return nil, errNoStarts
	}
	return starts, nil
}
