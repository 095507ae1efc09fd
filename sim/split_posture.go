package sim

import "slices"

// A posture is how far from rest a link is when a unit starts.
type posture struct {
	waiting   int64 // units
	quiet     int64 // steps since the last arrival that was kept
	staleness int64 // from the arrival of the last delivered unit to that of this one
	good, bad bool  // the channel's state
}

func (k *walk) postureOf(w *walker) posture {
	newest := w.arrival
	if k.watches {
		newest = k.admitted[w.tail-1]
	}
	return posture{int64(w.tail - w.head), w.step - newest, w.arrival - w.previous, !w.bad, w.bad}
}

// includes reports a posture that goes no further in any way.
func (p posture) includes(q posture) bool {
	return q.waiting <= p.waiting && q.quiet <= p.quiet && q.staleness <= p.staleness && (q.good && p.good || q.bad && p.bad)
}

// usualPosture returns one in the given states of the channel, that includes at least a
// quarter of some roots.
func usualPosture(roots []root, good, bad bool) posture {
	usual := posture{good: good, bad: bad}
	_, usual.waiting = quartiles(roots, func(r root) int64 { return r.posture.waiting })
	_, usual.quiet = quartiles(roots, func(r root) int64 { return r.posture.quiet })
	_, usual.staleness = quartiles(roots, func(r root) int64 { return r.posture.staleness })
	return usual
}

func quartiles(roots []root, measure func(root) int64) (lower, upper int64) {
	values := make([]int64, len(roots))
	for i, r := range roots {
		values[i] = measure(r)
	}
	slices.Sort(values)
	return values[len(values)/4], values[len(values)*3/4]
}
