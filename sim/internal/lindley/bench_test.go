package lindley

import (
	"math"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// plainLoop is the event engine as one would first write it.
func plainLoop(l link.Link, s *random.Stream, delays, peaks *[tally.BinCount]uint64, packets int) {
	logIdle, logError := math.Log1p(-l.ArrivalProb), math.Log(l.ErrorProb)
	geometric := func(log float64) uint64 {
		return 1 + uint64(math.Log(float64(s.Uint64()>>11+1)/(1<<53))/log)
	}
	delay := uint64(0)
	for range packets {
		gap, service := geometric(logIdle), geometric(logError)*uint64(l.Blocklength)
		peak := max(delay, gap) + service
		delay = peak - gap
		delays[min(delay, tally.BinCount-1)]++
		peaks[min(peak, tally.BinCount-1)]++
	}
}

// floorLoop does what no engine can avoid: a draw and two increments.
func floorLoop(s *random.Stream, delays, peaks *[tally.BinCount]uint64, packets int) {
	for range packets {
		word := s.Uint64()
		delays[word%1024]++
		peaks[word>>52]++
	}
}

// BenchmarkLindley alternates between the engine and its peers, so that the ratios hold on a noisy machine.
func BenchmarkLindley(b *testing.B) {
	const packets = plan.LargestChunk
	l, stream := testkit.Paper(link.Async), simtest.Stream(1)
	w, scalar := New(l, vector.Best()).NewWorker(collect.Options{}), New(l, nil).NewWorker(collect.Options{})
	var delays, peaks [tally.BinCount]uint64
	var event, withoutKernels, plain, floor time.Duration
	for b.Loop() {
		event += simtest.Time(func() { simtest.Chunk(b, w, packets, 1) })
		plain += simtest.Time(func() { plainLoop(l, stream, &delays, &peaks, packets) })
		floor += simtest.Time(func() { floorLoop(stream, &delays, &peaks, packets) })
		withoutKernels += simtest.Time(func() { simtest.Chunk(b, scalar, packets, 1) })
	}
	b.ReportMetric(float64(event)/float64(b.N*packets), "ns/packet")
	b.ReportMetric(float64(plain)/float64(event), "plain/event")
	b.ReportMetric(float64(withoutKernels)/float64(event), "scalar/event")
	b.ReportMetric(float64(event)/float64(floor), "event/floor")
}
