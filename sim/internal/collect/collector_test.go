package collect_test

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/tick"
)

// both is an observer that reports to a collector and a log.
type both struct {
	collector *collect.Collector
	log       simtest.Log
}

func (b *both) Start(u model.Unit, step int64, bad bool) {
	b.collector.Start(u, step, bad)
	b.log.Start(u, step, bad)
}

func (b *both) Deliver(u model.Unit, step int64) {
	b.collector.Deliver(u, step)
	b.log.Deliver(u, step)
}

// Here the age is counted step by step.
func TestAChunkCountsWhatTheDefinitionsSay(t *testing.T) {
	testkit.CheckSlow(t, 200, func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		if l.Validate() != nil {
			t.Skip("it has no steady state")
		}
		p := tick.Plan(l)
		if p.ClusterPackets() > 300 || p.Overhead > 2e4 {
			t.Skip("it takes too long")
		}
		b := &both{collector: collect.New(l, p, collect.Options{Age: true})}
		b.collector.Open(50, simtest.Stream(1))
		for e := tick.New(l, tick.NewRandom(l, *simtest.Stream(rapid.Int64().Draw(t, "seed"))), b); !b.collector.Done(); {
			e.Tick()
		}

		begin, end := b.collector.Window()
		values, lost := map[link.Metric][]int64{}, end-begin
		for i, this := range b.log.Deliveries {
			if this.Index < begin || this.Index >= end {
				continue
			}
			next := b.log.Deliveries[i+1]
			lost--
			values[link.Delay] = append(values[link.Delay], next.Delay)
			values[link.PeakAge] = append(values[link.PeakAge], next.PeakAge)
			for step := this.Step + 1; step <= next.Step; step++ {
				values[link.Age] = append(values[link.Age], step-this.Arrival)
			}
		}
		values[link.LateOrLost] = values[link.Delay]
		curves := b.collector.Close().Curves
		if lost > 0 && len(curves) != len(link.Metrics()) {
			t.Fatalf("%d units are lost, and there are %d curves", lost, len(curves))
		}
		for _, curve := range curves {
			checkCurve(t, nil, curve, values[curve.Metric], map[link.Metric]int64{link.LateOrLost: lost}[curve.Metric])
		}
	})
}

func checkCurve(t *rapid.T, g tally.Grid, curve tally.ChunkCurve, values []int64, lost int64) {
	values = slices.Sorted(slices.Values(values))
	sum := int64(0)
	for _, v := range values {
		sum += v
	}
	if int64(curve.Samples) != int64(len(values))+lost || int64(curve.Infinite) != lost || curve.Metric != link.LateOrLost && int64(curve.Sum.Lo) != sum {
		t.Fatalf("%s: %+v, want %d values with a sum of %d, and %d lost", curve.Metric, curve, len(values), sum, lost)
	}
	tails := append(slices.Clone(curve.Tails), 0)
	for row, edge := range g.Edges(len(tails)) {
		if below, _ := slices.BinarySearch(values, int64(edge)); int(tails[row]) != len(values)-below {
			t.Fatalf("%s: %d from %d up, want %d", curve.Metric, tails[row], edge, len(values)-below)
		}
	}
}

// Above 4,096 steps a bin has many values, and extra edges cut it.
func TestHighValuesAreCountedAtEveryEdge(t *testing.T) {
	testkit.CheckSlow(t, 20, func(t *rapid.T) {
		s := simtest.Stream(rapid.Int64().Draw(t, "seed"))
		g := tally.NewGrid([]int64{4099, 4101, 6001}, 1)
		h, values, delay := collect.NewHistograms(collect.Options{Grid: g, Age: true}), map[link.Metric][]int64{}, int64(5)
		for range 20 {
			peak := max(delay, 4090) + 1 + int64(random.Below(s, 1<<random.Below(s, 13)))
			for age := delay + 1; age <= peak; age++ {
				values[link.Age] = append(values[link.Age], age)
			}
			delay = peak - 1 - int64(random.Below(s, 1<<random.Below(s, 12)))
			values[link.Delay], values[link.PeakAge] = append(values[link.Delay], delay), append(values[link.PeakAge], peak)
			h.Add(uint64(delay), uint64(peak))
		}
		for _, curve := range h.Drain(nil, 5, uint64(delay)) {
			checkCurve(t, g, curve, values[curve.Metric], 0)
		}
	})
}

func TestABatchCountsAsItsUnitsDo(t *testing.T) {
	l := testkit.Flags("--arrival-prob 0.001 --blocklength 10 --max-attempts 1 --error-prob 0.1")
	var chunks [2]tally.Chunk
	for i, batched := range []bool{false, true} {
		c := collect.New(l, tick.Plan(l), collect.Options{Age: true})
		c.Open(20, simtest.Stream(1))
		for index := int64(0); !c.Done(); index++ {
			u, delay := model.Unit{Index: index, Arrival: 500 * index * index, Packets: 1}, 10+index
			var deliveries []collect.Delivery
			if index%3 != 1 {
				deliveries = []collect.Delivery{{Arrival: u.Arrival, Delay: delay}}
			}
			if batched && index < c.BatchLimit() {
				c.AddBatch(collect.Batch{Started: 1, FoundEmpty: 1, LastIndex: index, Deliveries: deliveries})
			} else if c.Start(u, u.Arrival+1, false); len(deliveries) > 0 {
				c.Deliver(u, u.Arrival+delay)
			}
		}
		chunks[i] = c.Close()
	}
	if !reflect.DeepEqual(chunks[0], chunks[1]) {
		t.Error("the chunks differ")
	}
}
