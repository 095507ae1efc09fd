package tally

import (
	"reflect"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// chunkOf returns a chunk in which the delay and the peak age both have some tails.
func chunkOf(tails ...uint64) Chunk {
	c := Chunk{Packets: tails[0], Curves: []ChunkCurve{{Metric: link.Delay}, {Metric: link.PeakAge}}}
	for i := range c.Curves {
		c.Curves[i].Samples, c.Curves[i].Tails = tails[0], tails
		for _, tail := range tails[1:] {
			c.Curves[i].Sum.Add64(tail)
		}
	}
	return c
}

func TestEstimatesWorkedOutOnPaper(t *testing.T) {
	tally := New(Layout{Step: 10, Prior: Prior{ClusterSize: 2}})
	tally.Record(chunkOf(10, 10, 2))
	tally.Record(chunkOf(10, 10, 6, 1))
	// The two chunks have 0.2 and 0.6 at two steps, so the mean is 0.4 with a standard error of 0.2.
	tail, _ := tally.Tail(link.Delay, 11)
	if tail.Value != 0.4 || tail.Count != 8 || !testkit.Close(tail.Variance, 0.04, 1e-12) || tail.Increment != 0.1 {
		t.Errorf("the tail is %+v", tail)
	}
	if mean, _ := tally.Mean(link.Delay); mean.Value != 14.5 || !testkit.Close(mean.Variance, 2.5*2.5, 1e-12) {
		t.Errorf("the mean is %+v", mean)
	}
	if got := tally.Thresholds(link.LateOrLost); !slices.Equal(got, []int64{10, 20, 30, 40}) {
		t.Errorf("the thresholds are %v", got)
	}
}

func TestATallyTakesTheOldestFormatThatHoldsIt(t *testing.T) {
	weighted := Chunk{Frontier: 1e-6, Curves: []ChunkCurve{{Metric: link.Delay}, {Metric: link.PeakAge}}}
	for i := range weighted.Curves {
		weighted.Curves[i].Samples, weighted.Curves[i].Weights = 5, &Weights{Scale: ScaleOf(1e-14), Tails: []float64{5, 1e-9, 0}, Heaviest: Heaviest{{1, 1e-9}}}
	}
	for _, c := range []struct {
		layout Layout
		chunk  Chunk
		format byte
	}{
		{Layout{Step: 1, Grid: Grid{4099}}, chunkOf(5, 3), sharedFormat},
		{Layout{Step: 1, Envelope: &Envelope{1, 0.1, 0.2, 1, 1, 0.5}}, chunkOf(5, 3), sharedFormat},
		{Layout{Step: 1, Prior: Prior{2, 0, 3, 4, 5, 6, 0}}, chunkOf(5, 3), separateFormat},
		{Layout{Step: 1, Prior: Prior{ClusterSize: 2, PacketsPerDeviation: 9}}, chunkOf(5, 3), missedFormat},
		{Layout{Step: 1, Prior: Prior{ClusterSize: 2, HiddenDelay: 70}}, chunkOf(5, 3), missedFormat},
		{Layout{Step: 1, Floor: 1e-14}, weighted, splittingFormat},
	} {
		tally, decoded := New(c.layout), new(Tally)
		tally.Record(c.chunk)
		data := testkit.Must(tally.MarshalBinary())
		if err := decoded.UnmarshalBinary(data); err != nil || data[0] != c.format || decoded.Prior != c.layout.Prior {
			t.Fatalf("%+v has format %d, and the error %v", c.layout, data[0], err)
		}
		got, _ := decoded.Tail(link.Delay, 1)
		if want, _ := tally.Tail(link.Delay, 1); got != want || want.Value == 0 || !reflect.DeepEqual(decoded.Basis(link.Delay), tally.Basis(link.Delay)) {
			t.Errorf("%+v is read back with the tail %+v, want %+v", c.layout, got, want)
		}
		for length := range data {
			if new(Tally).UnmarshalBinary(data[:length]) == nil {
				t.Fatalf("the first %d bytes of format %d are read", length, c.format)
			}
		}
	}
}

func TestEveryEdgeOfAGridOpensItsRow(t *testing.T) {
	g := NewGrid([]int64{4099, 100, 4099, 1e12 + 1}, 1)
	if !slices.Equal(g, Grid{4099, 1e12 + 1}) {
		t.Fatalf("the extra edges are %v", g)
	}
	for row, edge := range g.Edges(g.Row(1<<53) + 1) {
		if g.Row(edge) != row || !g.IsEdge(edge) {
			t.Fatalf("the edge %d of row %d is in row %d", edge, row, g.Row(edge))
		}
	}
}

func TestATallyOfAnOlderFormatGainsTheAllowanceForMissedEpisodes(t *testing.T) {
	prior := Prior{ClusterSize: 3, PacketsPerDeviation: 9, HiddenDelay: 70}
	older, newer := New(Layout{Step: 1, Prior: Prior{ClusterSize: 2}}), New(Layout{Step: 1, Prior: prior})
	older.Record(chunkOf(10, 10, 2))
	newer.Record(chunkOf(10, 10, 2))
	if err := older.Add(newer); err != nil {
		t.Fatal(err)
	}
	if e, _ := older.Tail(link.Delay, 2); e.Variance == 0 || older.Prior != prior {
		t.Errorf("the tail is %+v, and the prior %+v", e, older.Prior)
	}
}
