package nextevent

import (
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/random"
)

func BenchmarkEightProcesses(b *testing.B) {
	l := testkit.Flags("--arrival-prob 4e-3 --blocklength 100 --error-prob 0.28 --slot 125 --processes 8 --feedback-delay 800")
	w := NewSampler(l).NewWorker(testkit.Must(Plan(l, random.Key{})), collect.Options{})
	const packets = 1 << 21
	for i := int64(0); b.Loop(); i++ {
		testkit.Must(w.Simulate(b.Context(), packets, random.Key{}.Streams(i)))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/packets, "ns/packet")
}
