package tally

import (
	"testing"

	"github.com/shortq/shortq/link"
)

func TestNoRowIsTrustedBeyondOneThatASingleTreeCarries(t *testing.T) {
	const floor = 1e-14
	// Each chunk has light hits at three steps. One chunk also has a tree of many light hits at two steps.
	incrementAtThree := func(tree float64) float64 {
		tally := New(Layout{Step: 1, Floor: floor})
		for i := range 32 {
			w := &Weights{Scale: ScaleOf(floor), Tails: []float64{1e4, 1e4, 1e-3, 1e-6, 0}, Heaviest: Heaviest{{3, 1e-9}}}
			if i == 31 {
				w.Tails[2] += tree
			}
			tally.Record(Chunk{Curves: []ChunkCurve{{Metric: link.Delay, Samples: 1e4, Weights: w}, {Metric: link.PeakAge, Samples: 1e4, Weights: w}}})
			tally.Tail(link.Delay, 3) // what this works out must not outlast the next chunk
		}
		e, _ := tally.Tail(link.Delay, 3)
		return e.Increment / e.Value
	}
	if even, uneven := incrementAtThree(0), incrementAtThree(1); even > 0.01 || uneven < 1 {
		t.Errorf("the increment is %g of the estimate, and %g after a dominant tree", even, uneven)
	}
}

func TestReadingWeightsChangesNoLaterEstimate(t *testing.T) {
	const floor = 1e-14
	tailAfter := func(between func(*Tally)) Estimate {
		tally := New(Layout{Step: 1, Floor: floor})
		for i := range 8 {
			w := &Weights{Scale: ScaleOf(floor), Tails: []float64{1e4, 1e4, 1, 1, 0}, Heaviest: Heaviest{{3, 1}}}
			chunk := Chunk{Curves: []ChunkCurve{{Metric: link.Delay, Samples: 1e6, Weights: w}, {Metric: link.PeakAge, Samples: 1e6, Weights: w}}}
			if other := New(tally.Layout); i < 4 {
				tally.Record(chunk)
			} else if other.Record(chunk); tally.Add(other) != nil {
				t.Fatal("the tallies do not fit")
			}
			between(tally)
		}
		e, _ := tally.Tail(link.Delay, 3)
		return e
	}
	if read, unread := tailAfter(func(tally *Tally) { tally.Tail(link.Delay, 3) }), tailAfter(func(*Tally) {}); read != unread {
		t.Errorf("the estimate is %+v, and %+v if the tally was read before", unread, read)
	}
}
