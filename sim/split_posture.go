package sim

import "slices"

// A posture is the state of a link when a unit starts. A tree ends at an ordinary one, and
// leaves what follows to trees from other roots. Those are plain samples and hold no rare
// state, so a posture must show the traces that a rare event can leave.
type posture struct {
	measures [postureMeasures]int64
	bad      bool   // the channel
	key      uint64 // of the whole state
}

const (
	unitsWaiting = iota
	stepsWaited  // by the unit that starts
	stepsStale   // from the arrival of the last delivered unit to its own
	stepsQuiet   // since the last arrival that was kept
	longestGap   // before a unit in the buffer
	postureMeasures
)

func (k *walk) postureOf(w *walker) posture {
	newest, longest := w.arrival, int64(0)
	key := mix(mix(mix(flag(w.bad), w.arrival%k.phaseSteps), w.step-w.arrival), w.arrival-w.previous)
	for _, arrival := range k.admitted[w.head:w.tail] {
		key, newest, longest = mix(key, arrival-newest), arrival, max(longest, arrival-newest)
	}
	return posture{bad: w.bad, key: key, measures: [...]int64{
		unitsWaiting: int64(w.tail - w.head), stepsWaited: w.step - 1 - w.arrival, stepsStale: w.arrival - w.previous,
		stepsQuiet: w.step - newest, longestGap: longest,
	}}
}

// postures are those of a list or, without one, those within some limits.
type postures struct {
	listed      map[uint64]bool
	least, most [postureMeasures]int64
	good, bad   bool // the states of the channel that they may have
}

func (p *postures) include(q posture) bool {
	if p.listed != nil {
		return p.listed[q.key]
	}
	for i, measure := range q.measures {
		if measure < p.least[i] || measure > p.most[i] {
			return false
		}
	}
	return q.bad && p.bad || !q.bad && p.good
}

// usualPostures lists those that recur among some roots, which shuts out every rare one. If
// there are too many states for that, it leaves out a sixteenth of the roots at each end of
// each measure, and so keeps more than a third of them.
func usualPostures(roots []root, good, bad bool) postures {
	const recurs = 4
	counts, listed, covered := map[uint64]int{}, map[uint64]bool{}, 0
	for _, r := range roots {
		counts[r.posture.key]++
	}
	for key, count := range counts {
		if count >= recurs {
			listed[key], covered = true, covered+count
		}
	}
	if 4*covered >= len(roots) {
		return postures{listed: listed}
	}

	usual := postures{good: good, bad: bad}
	for measure := range postureMeasures {
		usual.least[measure], usual.most[measure] = quantiles(roots, measure, 16)
	}
	return usual
}

// quantiles returns the first and the last that cut the roots into some parts by a measure.
func quantiles(roots []root, measure, parts int) (lower, upper int64) {
	values := make([]int64, len(roots))
	for i, r := range roots {
		values[i] = r.posture.measures[measure]
	}
	slices.Sort(values)
	return values[len(values)/parts], values[len(values)-1-len(values)/parts]
}
