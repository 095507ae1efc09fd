package nextevent

import (
	"fmt"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/random"
)

func BenchmarkEightProcesses(b *testing.B) {
	benchmark(b, testkit.Flags("--arrival-prob 4e-3 --blocklength 100 --error-prob 0.28 --slot 125 --processes 8 --feedback-delay 800"), 1<<21)
}

func benchmark(b *testing.B, l link.Link, packets uint64) {
	w := NewSampler(l).NewWorker(testkit.Must(Plan(l, random.Key{})), collect.Options{})
	for i := int64(0); b.Loop(); i++ {
		testkit.Must(w.Simulate(b.Context(), packets, random.Key{}.Streams(i)))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(packets), "ns/packet")
}

// BenchmarkSources shows how the cost of a packet grows with the number of sources.
func BenchmarkSources(b *testing.B) {
	for _, scheduler := range testkit.Schedulers {
		for _, sources := range []int{10, 100, 1000, 10000} {
			b.Run(fmt.Sprint(scheduler, "/", sources), func(b *testing.B) {
				l := testkit.Flags("--mode slotted --blocklength 1 --error-prob 0.2 --policy preempt")
				if l.Sources, l.Scheduler, l.ArrivalProb = sources, scheduler, 1/float64(sources); scheduler == link.ALOHA {
					l.AccessProb = l.ArrivalProb
				}
				benchmark(b, l, 1<<24)
			})
		}
	}
}
