package event

import (
	"context"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
)

// compareFastPath reports whether the link's fast path leaves some chunks as the server alone has them,
// and the share of the server's work that it takes.
func compareFastPath(l link.Link, thresholds []int64, packets uint64) (alike bool, share float64) {
	e, options := engineFor(l), collect.Options{Grid: tally.NewGrid(thresholds, l.Step()), Age: true}
	return compareWorkers(e.NewWorker(options), e.newPlainWorker(options), packets)
}

// bothFastPathsAgree tries each fast path that can serve a link, whichever the engine would choose.
func bothFastPathsAgree(l link.Link, packets uint64) bool {
	e, options := engineFor(l), collect.Options{Age: true}
	chosen, other := e.NewWorker(options), e.newPlainWorker(options)
	if e.hasFastPath() && !e.hasFewSimpleUnits() {
		other.serveSome = newDirectPath(e, other).serveSome
	} else if e.hasFastPath() && l.FalseNACK < longStreak {
		other.serveSome = newFastPath(e, other).serveSome
	}
	first, _ := compareWorkers(chosen, e.newPlainWorker(options), packets)
	second, _ := compareWorkers(other, e.newPlainWorker(options), packets)
	return first && second
}

func compareWorkers(with, without *Worker, packets uint64) (alike bool, share float64) {
	alike = true
	for seed := range int64(3) {
		got := testkit.Must(with.Simulate(context.Background(), packets, simtest.Streams(seed)))
		want := testkit.Must(without.Simulate(context.Background(), packets, simtest.Streams(seed)))
		alike = alike && reflect.DeepEqual(got, want)
	}
	return alike, 1 - float64(with.Work())/float64(without.Work())
}

func TestTheFastPathKeepsTheSamplesOfAnyLink(t *testing.T) {
	testkit.CheckSlow(t, testkit.Size(300, 1500), func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		if l.Validate() != nil || !(&Engine{link: l, plan: Plan(l)}).hasFastPath() || Plan(l).Prior.ClusterSize > 300 || Plan(l).CheckLength(plan.MostCUs) != nil {
			t.Skip()
		}
		if !bothFastPathsAgree(l, 1000) {
			t.Fatalf("%v: the chunks are not the server's", l)
		}
	})
}

func TestTheFastPathTakesMostUnitsOfAnOrdinaryLink(t *testing.T) {
	for _, flags := range []string{
		"--arrival-prob 4e-3 --policy replace",
		"--arrival-prob 6e-3 --policy replace --buffer 3",
		"--arrival-prob 6e-3 --buffer 8",
		"--arrival-prob 7e-3 --buffer 60",
		"--arrival-prob 4e-3 --buffer 0",
		"--arrival-prob 4e-3 --buffer 1 --deadline 400",
		"--arrival-prob 4e-3 --policy preempt",
		"--arrival-prob 1e-5 --buffer 2 --max-attempts 3",
		"--arrival-prob 2e-7 --buffer 2",
		"--arrival-prob 2e-7 --max-attempts 2",
		"--arrival-prob 1e-3 --mode sync --buffer 4",
		"--arrival-prob 1e-3 --mode sync --deadline 500",
		"--period 400 --deadline 900 --bad-error-prob 0.9 --good-time 2e4 --bad-time 500",
		"--period 250 --buffer 2 --feedback-delay 30",
		"--arrival-prob 3e-3 --false-ack 0.01",
		"--arrival-prob 3e-3 --false-ack 0.3 --false-nack 0.05 --buffer 4",
		"--arrival-prob 3e-3 --false-nack 0.05 --policy preempt",
	} {
		l := testkit.Flags("--mode async --blocklength 100 --error-prob 0.28 " + flags)
		alike, share := compareFastPath(l, []int64{4099, 100_001}, 50_000)
		if !alike || share < 0.6 {
			t.Errorf("%s: the chunks are the server's: %v; the fast path has %.2f of the work", flags, alike, share)
		}
	}
}

// Times that 31 bits do not hold, and services that the fast path must leave alone.
func TestTheFastPathKeepsTheSamplesAtItsLimits(t *testing.T) {
	for _, flags := range []string{
		"--arrival-prob 1e-9 --buffer 2",
		"--arrival-prob 1e-9 --max-attempts 3",
		"--arrival-prob 1e-9 --buffer 2 --feedback-delay 1000000000",
		"--arrival-prob 1e-9 --policy replace --feedback-delay 1000000000",
		"--period 1000000000 --max-attempts 3",
		"--period 1000000000 --buffer 8 --feedback-delay 700000000",
		"--arrival-prob 1e-3 --buffer 3 --error-prob 0.85",
		"--arrival-prob 1e-3 --max-attempts 30 --error-prob 0.85",
		"--arrival-prob 7.1e-3 --buffer 500",
		"--arrival-prob 8e-3 --mode sync --buffer 5",
		"--arrival-prob 1e-3 --false-ack 0.1",
		"--arrival-prob 1e-3 --false-nack 0.1",
		"--arrival-prob 1e-4 --false-nack 0.95",
		"--arrival-prob 1e-3 --false-ack 0.1 --false-nack 0.2 --max-attempts 2",
		"--arrival-prob 1e-3 --false-ack 0.1 --false-nack 0.2 --max-attempts 1 --buffer 3",
		"--arrival-prob 3e-3 --false-ack 0.1 --false-nack 0.2 --deadline 330 --feedback-delay 15",
		"--arrival-prob 3e-3 --false-nack 0.2 --deadline 300 --buffer 3",
		"--arrival-prob 3e-3 --false-ack 0.1 --false-nack 0.2 --policy preempt --feedback-delay 15",
		"--arrival-prob 1e-3 --false-ack 0.15 --false-nack 0.1 --error-prob 1 --retry-error-probs 0.95 --buffer 3",
		"--arrival-prob 1e-3 --false-ack 0.2 --bad-error-prob 0.9 --good-time 2000 --bad-time 2000",
		"--arrival-prob 3e-3 --bad-error-prob 0.9 --good-time 200 --bad-time 50",
		"--arrival-prob 3e-3 --bad-error-prob 0.9 --good-time 200 --bad-time 50 --policy preempt",
		"--arrival-prob 3e-3 --bad-error-prob 1 --good-time 200 --bad-time 50",
		"--arrival-prob 3e-3 --bad-error-prob 0.999999 --good-time 200 --bad-time 50",
		"--arrival-prob 3e-3 --bad-error-prob 0.9 --good-time 1 --bad-time 1.01",
		"--arrival-prob 1e-6 --bad-error-prob 0.9 --good-time 1e5 --bad-time 100",
		"--arrival-prob 1e-4 --error-prob 0.95 --buffer 2",
		"--arrival-prob 2e-7 --bad-error-prob 0.5 --good-time 2e7 --bad-time 1e7",
		"--arrival-prob 7e-3 --deadline 300 --bad-error-prob 0.5 --good-time 900 --bad-time 300",
		"--arrival-prob 1e-3 --mode sync --buffer 1 --bad-error-prob 0.5 --good-time 900 --bad-time 300",
	} {
		l := testkit.Flags("--mode async --blocklength 100 --error-prob 0.28 " + flags)
		if !bothFastPathsAgree(l, 20_000) {
			t.Errorf("%s: the chunks are not the server's", flags)
		}
	}
}

// BenchmarkFastPath alternates between a worker that has the fast path, and one that has none.
func BenchmarkFastPath(b *testing.B) {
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
			e := engineFor(testkit.Flags("--mode async --blocklength 100 --error-prob 0.28 " + flags))
			workers := [2]*Worker{e.NewWorker(collect.Options{}), e.newPlainWorker(collect.Options{})}
			var times [2]time.Duration
			for b.Loop() {
				for i, w := range workers {
					times[i] += simtest.Time(func() { simtest.Chunk(b, w, packets, 1) })
				}
			}
			b.ReportMetric(float64(times[0])/float64(b.N*packets), "ns/packet")
			b.ReportMetric(float64(times[1])/float64(times[0]), "plain/fast")
		})
	}
}
