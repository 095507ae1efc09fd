package nextevent

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// fastFields are the fields that the fast path allows for.
var fastFields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "policy", "propagation_delay",
	"sources", "source", "scheduler", "access_prob", "source_arrival_probs", "source_error_probs", "source_weights",
}

// hasFastPath reports the usual model of the age of information with several sources: an attempt takes one step, and each
// source keeps only its newest packet until that gets through.
func hasFastPath(l link.Link) bool {
	hasBulks := l.Mode == link.Sync && l.Blocklength > 1
	return l.Sources > 1 && l.Policy == link.Preempt && l.Round() == l.Step() && !hasBulks && len(l.Beyond(fastFields...)) == 0
}

// A fastPath plays such a link, with the samples of the plain engine. A source's candidate is then all its state, so it
// needs no buffers and no processes. It reports no starts.
type fastPath struct{ *Engine }

// Step does what [stepByStep.Step] does.
func (f fastPath) Step() {
	e := f.Engine
	now := min(e.startAt, e.arrivalAt)
	if e.now = now; e.startAt == now {
		picked := e.scheduler.pick(now)
		for _, index := range picked {
			s := &e.sources[index]
			if len(picked) == 1 && !e.Outcomes.Fails(e.disturbance.Raise(s.errorProb)) {
				e.observer.Deliver(s.newest(), now+e.flight)
				s.newestACK, s.candidate = s.candidate, none
			}
			e.scheduler.update(s, now+1)
		}
	}
	for e.arrivalAt == now {
		s := &e.sources[e.drawn[e.next].Source]
		if e.next+1 < len(e.drawn) { // as takeArrival would, which is too long to be inlined
			e.next++
			e.arrivalAt = e.drawn[e.next].Step
		} else {
			e.takeArrival()
		}
		wasEmpty := s.candidate == none
		if !wasEmpty {
			e.observer.Lose(s.newest())
		}
		if s.offered, s.candidate = s.offered+1, now; wasEmpty || e.heedsArrivals {
			e.scheduler.update(s, now+1)
		}
	}
	e.startAt = max(e.scheduler.firstChance(), now+1)
}

// newest returns the unit of a source on the fast path.
func (s *source) newest() model.Unit {
	return model.Unit{Source: s.index, Index: s.offered - 1, Arrival: s.candidate, Packets: 1}
}
