package sim

import "context"

// A step picked at random follows the last arrival by a gap, since gaps have no memory.
// The age is then max(delay − rest, gap) + service, where the rest of that gap is another
// independent part. So the age needs only a path that is lowered by such a rest.

// rareAges counts the age from the paths of a rareWorker. It has streams of its own, so
// that it changes no other sample.
type rareAges struct {
	source
	weightedHistogram
}

func newRareAges(p *rarePlan, g grid) *rareAges {
	return &rareAges{*p.walk, newWeightedHistogram(&p.envelope, ageIndex, g, p.tops[peakIndex])}
}

// addAge overwrites the worker's ladders. last is the path's last service, with its weight.
func (w *rareWorker) addAge(ctx context.Context, p path, last rung) error {
	rest := w.ages.spare.geometric(w.gapRate)
	// The lowered path must still reach the top, unless long gaps have made it negligible there.
	if w.walkTop >= w.tops[peakIndex] {
		if err := w.climb(ctx, &w.ages.source, &p, w.walkTop+rest); err != nil {
			return err
		}
	}
	lowered := w.delay[:0]
	for _, r := range w.delay {
		if r.value > rest {
			lowered = append(lowered, rung{r.value - rest, r.weight})
		}
	}
	w.delay = lowered
	w.combine(last)
	w.ages.add(w.peak)
	return nil
}
