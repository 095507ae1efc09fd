package sim

import (
	"context"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// sprintsAlike reports whether a sprinter leaves some chunks as a jumper alone has them,
// and the share of the jumper's work that it takes.
func sprintsAlike(s *Simulator, packets uint64) (alike bool, share float64) {
	with, without := s.newWorker().(*jumpWorker), s.newWorker().(*jumpWorker)
	without.sprinter, alike = nil, true
	for seed := range int64(3) {
		got := testkit.Must(with.simulate(context.Background(), packets, testStream(seed), testStream(-1-seed)))
		want := testkit.Must(without.simulate(context.Background(), packets, testStream(seed), testStream(-1-seed)))
		alike = alike && reflect.DeepEqual(got, want)
	}
	return alike, 1 - float64(with.jumper.work)/float64(without.jumper.work)
}

func TestASprinterKeepsTheSamplesOfAnyLink(t *testing.T) {
	testkit.CheckSlow(t, 1500, func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		l.FalseACK, l.FalseNACK = 0, 0
		s, err := New(Config{Link: l, Metrics: []link.Metric{link.Age}})
		if err != nil || isPlain(l) || s.newWorker().(*jumpWorker).sprinter == nil || s.layout.guess.clump > 300 {
			t.Skip()
		}
		if alike, _ := sprintsAlike(s, 1000); !alike {
			t.Fatalf("%v: the chunks are not the jumper's", l)
		}
	})
}

func TestASprinterTakesMostUnitsOfAnOrdinaryLink(t *testing.T) {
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
	} {
		l := testkit.Flags("--mode async --blocklength 100 --error-prob 0.28 " + flags)
		alike, share := sprintsAlike(simulator(t, Config{Link: l, Metrics: []link.Metric{link.Age}, Thresholds: []int64{4099, 100_001}}), 50_000)
		if !alike || share < 0.6 {
			t.Errorf("%s: the chunks are the jumper's: %v; the sprinter has %.2f of the work", flags, alike, share)
		}
	}
}

// Times that 31 bits do not hold, and services that a sprinter must leave alone.
func TestASprinterKeepsTheSamplesAtItsLimits(t *testing.T) {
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
		"--arrival-prob 2e-7 --bad-error-prob 0.5 --good-time 2e7 --bad-time 1e7",
		"--arrival-prob 7e-3 --deadline 300 --bad-error-prob 0.5 --good-time 900 --bad-time 300",
		"--arrival-prob 1e-3 --mode sync --buffer 1 --bad-error-prob 0.5 --good-time 900 --bad-time 300",
	} {
		l := testkit.Flags("--mode async --blocklength 100 --error-prob 0.28 " + flags)
		if alike, _ := sprintsAlike(simulator(t, Config{Link: l, Metrics: []link.Metric{link.Age}}), 20_000); !alike {
			t.Errorf("%s: the chunks are not the jumper's", flags)
		}
	}
}
