package sim

import "github.com/shortq/shortq/link"

// take starts the oldest unit for which it is not too late, or else looks for one.
func (k *walk) take(w *walker) {
	if k.policy == link.Preempt {
		w.step = w.known + 1 // a new unit does not wait for the old one's feedback
	}
	expired := w.step + k.attemptSteps - 2 - k.deadline // the last arrival that is
	for w.head < w.tail {
		if arrival := k.admitted[w.head]; arrival > expired {
			w.head++
			w.start(arrival)
			return
		}
		if !k.dropOldest(w) {
			return
		}
	}
	k.loseUpTo(w, expired)
	w.question = arrives
}

func (w *walker) start(arrival int64) {
	w.holds, w.held, w.question = true, held{arrival: arrival}, opens
}

// dropOldest reports whether the walker goes on.
func (k *walk) dropOldest(w *walker) bool {
	w.head++
	return w.head-1 != w.watched || k.drop(w)
}

// loseUpTo passes over the units that arrive up to a step. They affect nothing, so their
// mean number can stand for them.
func (k *walk) loseUpTo(w *walker, step int64) {
	if step <= w.known {
		return
	}
	if units := k.expectedUnits(w.known, step); units > 0 && w.watched == 0 {
		k.scorer.lose(w, units)
	}
	w.known = step
}

// admit offers a limited buffer the units that arrived while the sender was busy. It
// reports whether that takes a question.
func (k *walk) admit(w *walker) bool {
	busyUntil := w.step - 1
	if k.policy == link.Replace {
		k.loseUpTo(w, busyUntil-k.refill)
	} else if w.tail-w.head == k.places || w.watched > 0 {
		k.loseUpTo(w, busyUntil) // to a watcher, later units are as good as lost
	}
	w.question = arrives
	return w.known < busyUntil
}

// unasked returns the steps after w.known in which a unit would find the sender busy.
func (k *walk) unasked(w *walker) int64 {
	if k.policy == link.Preempt && w.holds {
		return w.step + k.attemptSteps - 2 - w.known // one in an attempt's last step cannot stop it
	}
	return max(0, w.step-1-w.known)
}

// stretch returns the steps after w.known that the question of an arrival is about.
func (k *walk) stretch(w *walker) int64 {
	unasked := k.unasked(w)
	switch {
	case unasked == 0:
		return k.idleStretch
	case k.scarce:
		// The first steps of a round bring the longest waits, so they are asked about in detail.
		rest := (unasked-1)%k.roundSteps + 1
		return min(rest, k.roundSteps+1-rest)
	}
	return min(k.busyStretch, unasked)
}

func (k *walk) arrive(w *walker, arrived bool) {
	if !arrived {
		w.known += k.stretch(w)
		k.resume(w)
		return
	}
	w.known = k.arrivalWithin(w.known, k.stretch(w), &k.luck)
	if k.policy == link.Preempt {
		if w.holds {
			k.release(w)
		}
		w.step = w.known + 1
	}
	w.step = max(w.step, w.known+1)
	if !k.watches {
		w.start(w.known)
		return
	}
	k.admitted = append(k.admitted[:w.tail], w.known)
	w.tail++
	switch {
	case w.tail-w.head > k.places && !k.dropOldest(w):
	case w.watched == 0:
		w.question = isWatched
	default:
		k.resume(w)
	}
}
