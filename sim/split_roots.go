package sim

import (
	"context"
	"crypto/sha256"
	"errors"
	"slices"

	"github.com/shortq/shortq/sim/internal/guide"
)

// A nursery runs the event engine, and makes a walker of each start at ease that a chunk counts.
// A walker knows nothing of what that engine has drawn for the future.
type nursery struct {
	*census
	events *jumpWorker
	luck   wary
	walk   *walk // takes the walker's buffer
	plant  func(w walker) error
}

func newNursery(p *splitPlan, k *walk, plant func(walker) error) *nursery {
	n := &nursery{census: newCensus(p.regime, false, nil, false), walk: k, plant: plant}
	n.events = newJumpWorker(p.link, p.traffic, n.census)
	n.luck = wary{dice: n.events.dice, mishaps: &k.mishaps}
	n.events.jumper.observer, n.events.jumper.luck = n, &n.luck
	return n
}

func (n *nursery) run(ctx context.Context, packets uint64, main, spare stream) (chunk, error) {
	n.luck.unease = unease{}
	return n.events.simulate(ctx, packets, main, spare)
}

func (n *nursery) deliver(u unit, step int64) {
	n.census.deliver(u, step)
	n.luck.untilDelivery = false
}

func (n *nursery) start(u unit, step int64, bad bool) {
	n.census.start(u, step, bad)
	j, k := n.events.jumper, n.walk
	if !n.luck.start(step > u.arrival+1) || n.previous.packets == 0 || n.done || j.err != nil {
		return
	}
	w := walker{
		Leg: guide.Leg{Weight: 1}, question: hasMore, step: step, known: u.arrival, previous: n.previous.arrival,
		bad: bad, sensed: step, holds: true, held: held{arrival: u.arrival},
	}
	if k.watches {
		k.admitted = append(k.admitted[:0], w.previous, u.arrival)
		for i := range j.waiting.size {
			k.admitted = append(k.admitted, j.waiting.at(i).arrival)
		}
		w.known, w.head, w.tail = step-1, 2, len(k.admitted)
	}
	j.err = n.plant(w)
}

// A root is such a walker, kept for the pilot with a buffer of its own.
type root struct {
	walker
	admitted []int64
	posture  posture
}

const (
	pilotRoots = 2048
	// mostPilotWork is a few seconds' search for them.
	mostPilotWork = 1 << 27
)

var (
	errNoRoots = errors.New("engine rare starts from delivered units, and the link delivers almost none")
	errEnough  = errors.New("there are roots enough")
)

// gather returns starts from the steady state, spread over many times the link's memory.
func (p *splitPlan) gather(ctx context.Context, r *rules, key [sha256.Size]byte) (roots []root, err error) {
	const perWindow = pilotRoots / 16
	g, k := p.guess(), &walk{rules: r}
	packets := g.crowd * p.regime.meanSize // for each service
	services := max(perWindow, g.clump, g.packetsApart/packets)
	stride, seen := int(services/perWindow), 0
	n := newNursery(p, k, func(w walker) error {
		if w.bad && !p.rootsInBad || !w.bad && !p.rootsInGood {
			return nil
		}
		if seen++; seen%stride == 0 {
			roots = append(roots, root{w, slices.Clone(k.admitted), k.postureOf(&w)})
		}
		if len(roots) == 4*pilotRoots {
			return errEnough
		}
		return nil
	})
	// No chunk has a negative index, so these streams are the pilot's own.
	for window := int64(-1); len(roots) < pilotRoots && n.events.jumper.work < mostPilotWork && err == nil; window-- {
		_, err = n.run(ctx, uint64(services*packets), newStream(key, window, mainStream), newStream(key, window, spareStream))
	}
	switch {
	case err != nil && !errors.Is(err, errEnough):
		return nil, err
	case len(roots) < perWindow:
		return nil, errNoRoots
	}
	return roots, nil
}
