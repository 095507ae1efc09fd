package nextevent

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/window"
)

func planOf(flags string) (link.Link, *window.Plan) {
	l := testkit.Flags("--blocklength 10 " + flags)
	return l, testkit.Must(Plan(l, random.Key{}))
}

func tallyOf(t *testing.T, l link.Link, p *window.Plan, packets uint64) *tally.Tally {
	w, sums := NewSampler(l).NewWorker(p, collect.Options{}), tally.New(tally.Layout{Step: 1, Prior: p.Prior})
	for chunk := range int64(64) {
		sums.Record(testkit.Must(w.Simulate(t.Context(), packets, random.Key{}.Streams(chunk))))
	}
	return sums
}

// The buffer takes some 30,000 arrivals to fill, and is then full for good.
func TestTheWarmUpOutlastsASlowStart(t *testing.T) {
	const slow = "--arrival-prob 0.11 --error-prob 0 --slot 10 --buffer 3000"
	l, p := planOf(slow)
	sums := tallyOf(t, l, p, 2000)
	if mean, _ := sums.Mean(link.Delay); mean.Value < 29900 || sums.Basis(link.Delay).Drift > 4 {
		t.Errorf("the mean delay is %g, with a drift of %g", mean.Value, sums.Basis(link.Delay).Drift)
	}
	// The plan of a smaller buffer is too short here, and the run must notice.
	_, short := planOf(slow + " --buffer 30")
	if drift := tallyOf(t, l, short, 1e4).Basis(link.Delay).Drift; drift < 10 {
		t.Errorf("the drift is only %g", drift)
	}
}

// The link starts with no queue. Its first retry leaves one for good, since the load is 1.
func TestARareFaultThatLastsIsAllowedFor(t *testing.T) {
	_, lasting := planOf("--period 10 --error-prob 1e-6 --slot 10 --buffer 2")
	_, passing := planOf("--period 20 --error-prob 1e-6 --slot 10 --buffer 2")
	if lasting.OverheadCUs() < 1e8 || passing.OverheadCUs() > 1e3 || passing.ClusterPackets() > 8 {
		t.Errorf("chunks begin after %g and %g CUs", lasting.OverheadCUs(), passing.OverheadCUs())
	}
}

// The two processes slip against each other until no gap between packets can hold one up.
func TestProcessesLockBeforeTheWindow(t *testing.T) {
	_, p := planOf("--blocklength 30 --error-prob 0 --period 30 --jitter 20 --policy replace --processes 2 --feedback-delay 55")
	if fates := p.OverheadCUs() / 30; fates < 64*21*21 {
		t.Errorf("the warm-up has %g units", fates)
	}
}

// Each link has the same means on every course, so only the whole distribution shows what it remembers.
func TestASlowChangeOfScheduleIsAllowedFor(t *testing.T) {
	for flags, leastFates := range map[string]float64{
		"--mode slotted --blocklength 5 --error-prob 4e-7 --period 5 --buffer 0 --processes 3 --feedback-delay 14":               32 / 4e-7,
		"--mode slotted --blocklength 5 --error-prob 0.002 --period 4 --buffer 2 --deadline 63 --processes 2 --feedback-delay 4": 32 / 0.002,
		"--mode sync --blocklength 1 --error-prob 0 --arrival-prob 0.9 --buffer 2 --processes 2 --feedback-delay 3":              32 / 1e-3,
	} {
		if l, p := planOf(flags); p.OverheadCUs()/float64(l.Step()) < leastFates {
			t.Errorf("%s: chunks begin after only %g CUs", flags, p.OverheadCUs())
		}
	}
}

func TestAScheduleThatNoRunLeavesIsRefused(t *testing.T) {
	testkit.Long(t)
	for flags, want := range map[string]string{
		"--blocklength 1 --error-prob 0.1 --arrival-prob 0.9 --buffer 20 --processes 2 --feedback-delay 9":                                         "happened to start",
		"--mode sync --blocklength 3 --error-prob 0.01 --traffic at_will --age-threshold 47 --slot-pattern 1,1,0 --processes 2 --feedback-delay 5": "several schedules",
		"--blocklength 100 --error-prob 0.1 --period 200 --jitter 50 --feedback-delay 100 --buffer 2":                                              "several schedules",
		"--blocklength 10 --error-prob 1e-4 --slot 10 --slot-pattern 0,0,0,1,1 --traffic at_will --age-threshold 100":                              "several schedules",
		"--blocklength 10 --error-prob 1e-3 --slot 10 --slot-pattern 1,1,1,0 --feedback-delay 30 --period 20 --jitter 10 --buffer 1":               "several schedules",
	} {
		if _, err := Plan(testkit.Flags(flags), random.Key{}); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flags, err, want)
		}
	}
}

// Its two open slots are alike, so it does not matter in which the link settles.
func TestAPatternThatRepeatsHasOneSchedule(t *testing.T) {
	l := testkit.Flags("--blocklength 10 --error-prob 0.01 --slot 10 --slot-pattern 1,0,1,0 --traffic at_will --age-threshold 400")
	if _, err := Plan(l, random.Key{}); err != nil {
		t.Error(err)
	}
}

// The plan is that of a link that often idles. The link itself is overloaded, and never comes back to that state.
func TestAChunkDoesNotWaitForever(t *testing.T) {
	_, idle := planOf("--arrival-prob 0.001 --error-prob 0.1 --slot 10 --buffer 50")
	w := NewSampler(testkit.Flags("--blocklength 10 --arrival-prob 0.9 --error-prob 0.1 --slot 10 --buffer 50")).NewWorker(idle, collect.Options{})
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if _, err := w.Simulate(ctx, 1e4, random.Key{}.Streams(0)); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func TestMemoryIsFlat(t *testing.T) {
	l, p := planOf("--arrival-prob 0.04 --error-prob 0.3 --slot 10 --processes 8 --feedback-delay 60")
	w := NewSampler(l).NewWorker(p, collect.Options{Age: true})
	if allocations := testing.AllocsPerRun(2, func() { testkit.Must(w.Simulate(t.Context(), 3e5, random.Key{}.Streams(0))) }); allocations > 60 {
		t.Errorf("%g allocations in a chunk", allocations)
	}
}
