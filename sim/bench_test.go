package sim

import (
	"math"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// plainLoop is the event engine as one would first write it.
func plainLoop(l link.Link, s *stream, delays, peaks *[binCount]uint64, packets int) {
	logIdle, logError := math.Log1p(-l.ArrivalProb), math.Log(l.ErrorProb)
	geometric := func(log float64) uint64 {
		return 1 + uint64(math.Log(float64(s.Uint64()>>11+1)/(1<<53))/log)
	}
	delay := uint64(0)
	for range packets {
		gap, service := geometric(logIdle), geometric(logError)*uint64(l.Blocklength)
		peak := max(delay, gap) + service
		delay = peak - gap
		delays[min(delay, binCount-1)]++
		peaks[min(peak, binCount-1)]++
	}
}

// floorLoop does what no engine can avoid: a draw and two increments.
func floorLoop(s *stream, delays, peaks *[binCount]uint64, packets int) {
	for range packets {
		word := s.Uint64()
		delays[word%1024]++
		peaks[word>>52]++
	}
}

func timed(total *time.Duration, f func()) {
	start := time.Now()
	f()
	*total += time.Since(start)
}

// BenchmarkEvent alternates between the event engine and its peers, so that
// the ratios hold on a noisy machine.
func BenchmarkEvent(b *testing.B) {
	const packets, index = largestChunk, 1000
	l := link.Link{Mode: link.Async, ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}
	s, err := New(Config{Link: l})
	if err != nil {
		b.Fatal(err)
	}
	w := s.newWorker().(*eventWorker)
	k := &w.source
	k.main, k.spare = newStream(s.layout.key, 0, mainStream), newStream(s.layout.key, 0, spareStream)
	var delays, peaks [binCount]uint64
	var event, portable, plain, floor time.Duration
	for b.Loop() {
		timed(&event, func() { _, err = s.RunChunks(b.Context(), index, index+1, 1) })
		timed(&plain, func() { plainLoop(l, &k.main, &delays, &peaks, packets) })
		timed(&floor, func() { floorLoop(&k.main, &delays, &peaks, packets) })
		timed(&portable, func() {
			for range packets / blockSize {
				fillGo(k, w.block[:])
				serveCommonGo(&w.queue, w.block[:])
			}
		})
	}
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(event)/float64(b.N*packets), "ns/packet")
	b.ReportMetric(float64(plain)/float64(event), "plain/event")
	b.ReportMetric(float64(portable)/float64(event), "portable/event")
	b.ReportMetric(float64(event)/float64(floor), "event/floor")
}

// BenchmarkSprinter alternates between a jumper that has a sprinter, and one that has none.
func BenchmarkSprinter(b *testing.B) {
	const packets = 1 << 18
	for _, flags := range []string{
		"--arrival-prob 4e-3 --policy replace",
		"--arrival-prob 6e-3 --buffer 8",
		"--period 400 --deadline 900 --bad-error-prob 0.9 --good-time 2e4 --bad-time 500",
		"--arrival-prob 3e-3 --policy preempt",
		"--arrival-prob 3e-3 --mode sync --buffer 4",
		"--arrival-prob 3e-3 --false-ack 0.01",
		"--arrival-prob 3e-3 --bad-error-prob 0.9 --good-time 200 --bad-time 50",
	} {
		b.Run(flags, func(b *testing.B) {
			s := testkit.Must(New(Config{Link: testkit.Flags("--mode async --blocklength 100 --error-prob 0.28 " + flags)}))
			workers := [2]*jumpWorker{s.newWorker().(*jumpWorker), s.newWorker().(*jumpWorker)}
			workers[1].sprinter, workers[1].dice.main.coins = nil, nil
			var times [2]time.Duration
			for b.Loop() {
				for i, w := range workers {
					timed(&times[i], func() { testkit.Must(w.simulate(b.Context(), packets, testStream(1), testStream(2))) })
				}
			}
			b.ReportMetric(float64(times[0])/float64(b.N*packets), "ns/packet")
			b.ReportMetric(float64(times[1])/float64(times[0]), "alone/sprinted")
		})
	}
}
