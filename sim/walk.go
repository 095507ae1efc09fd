package sim

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/guide"
)

// A walker is one history of any link, told as a series of yes-or-no questions. It is a
// small value, so that the rare engine can copy it at any of them. Time is in steps.
//
// Where units can wait in a limited buffer, a walker scores only those that are never
// admitted. For each of the others it sends off a watcher, which follows that one unit to
// its end. Neither then needs the age of every waiting unit to know its own prospects.
type walker struct {
	guide.Leg
	question question

	step     int64 // in which the current attempt starts, or the sender is free
	known    int64 // arrivals have been drawn up to this step
	previous int64 // the arrival of the last delivered unit

	// The buffer is walk.admitted[head:tail]. A watcher's unit is, or was, at watched.
	head, tail, watched int

	bad    bool
	sensed int64 // the step in whose first CU the channel was so

	holds bool
	held

	// surprise adds up the bits of the unlikely answers in its history.
	surprise int
	unease   unease
}

// held is the unit that the sender holds, and its current packet.
type held struct {
	arrival, sent, attempts int64
	isLast, decoded         bool
	spoiled                 bool // an earlier packet was lost
}

type question uint8

const (
	arrives   question = iota // does a unit arrive in the next stretch of time?
	isWatched                 // both answers are taken in full
	opens                     // has the channel changed, at a unit's first attempt?
	changes                   // has it, at a later one?
	hasMore                   // does the unit have a packet after this one?
	fails
	mishears
	ended
)

// A scorer takes what walkers find.
type scorer interface {
	deliver(w *walker, delay, peak int64)
	lose(w *walker, units float64)
}

// A walk moves walkers by the rules of a link.
type walk struct {
	*rules
	scorer scorer
	luck   stream
	// admitted has the arrivals of the units that entered the buffer. All the walkers of
	// a tree share it. They are followed depth first, so none overwrites another's.
	admitted []int64
}

// answer takes a walker to its next question.
func (k *walk) answer(w *walker, yes bool) {
	switch w.question {
	case arrives:
		k.arrive(w, yes)
	case isWatched:
		if yes {
			w.watched = w.tail - 1
		}
		k.resume(w)
	case opens:
		w.bad, w.sensed, w.question = w.bad != yes, w.step, hasMore
		if w.watched == 0 && w.unease.start(w.step > w.arrival+1) && k.ordinary.include(k.postureOf(w)) {
			w.question = ended
		}
	case changes:
		w.bad, w.sensed, w.question = w.bad != yes, w.step, fails
	case hasMore:
		w.isLast = !yes
		k.resume(w)
	case fails:
		w.unease.note(&k.mishaps, yes && k.mishaps.isFailure(w.bad, k.errorProb(w)))
		k.decode(w, !yes)
	case mishears:
		w.unease.note(&k.mishaps, yes && !w.decoded && k.dice.falseACK < k.mishaps.below)
		k.hear(w, w.decoded != yes)
	case ended:
	}
}

// resume goes on between two attempts.
func (k *walk) resume(w *walker) {
	if k.places >= 0 && k.policy != link.Preempt && k.admit(w) {
		return
	}
	if w.holds && w.step+k.attemptSteps-1-w.arrival > k.deadline && !k.release(w) {
		return
	}
	switch {
	case !w.holds:
		k.take(w)
	case k.policy == link.Preempt && k.unasked(w) > 0:
		w.question = arrives
	case w.attempts < 0:
		w.attempts, w.question = 0, hasMore
	case w.decoded:
		w.unease.note(&k.mishaps, k.dice.falseNACK < k.mishaps.below)
		w.question = mishears
	case k.dice.bursty && w.sensed < w.step:
		w.question = changes
	default:
		w.question = fails
	}
}

func (k *walk) decode(w *walker, decoded bool) {
	w.decoded, w.question = decoded, mishears
	if !decoded || !w.isLast || w.spoiled {
		return
	}
	if delivery := w.step + k.attemptSteps - 1; k.scoresHeld(w) {
		k.scorer.deliver(w, delivery-w.arrival, delivery-w.previous)
		if k.watches {
			w.question = ended
		}
	}
	w.previous, w.unease.untilDelivery = w.arrival, false
}

// hear ends an attempt with its feedback.
func (k *walk) hear(w *walker, ack bool) {
	w.step += k.roundSteps
	w.attempts++
	if ack || w.attempts == k.maxAttempts {
		if w.isLast && !k.release(w) {
			return
		}
		// The next packet has −1 attempts until it is known whether it is the last.
		w.held = held{arrival: w.arrival, sent: w.sent + 1, attempts: -1, spoiled: w.spoiled || !w.decoded}
	}
	k.resume(w)
}

// release frees the sender, and reports whether the walker goes on.
func (k *walk) release(w *walker) bool {
	w.holds = false
	if w.previous == w.arrival || !k.scoresHeld(w) {
		return true
	}
	return k.drop(w)
}

func (k *walk) scoresHeld(w *walker) bool {
	return !k.watches || w.watched > 0 && k.admitted[w.watched] == w.arrival
}

// drop scores the loss of one unit, and reports whether the walker goes on.
func (k *walk) drop(w *walker) bool {
	k.scorer.lose(w, 1)
	if k.watches {
		w.question = ended
	}
	return !k.watches
}
