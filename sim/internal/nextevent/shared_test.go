package nextevent

import (
	"errors"
	"maps"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
)

const saturated = "--mode slotted --blocklength 1 --traffic at_will --max-attempts 1 "

func TestEachSourceGetsItsOwnRateOfArrivals(t *testing.T) {
	const steps = 200_000
	l := testkit.Flags("--mode sync --blocklength 5 --sources 5 --source-arrival-probs 0.3,0.26,0.002,0.49,0.0025 --buffer 0")
	arrivals := NewSampler(l).newArrivals(new(simtest.Streams(1)))
	var units, packets [5]float64
	for last := (Arrival{}); last.Step <= steps; {
		for _, a := range arrivals.Next() {
			if a.Step < last.Step {
				t.Fatalf("%+v comes after %+v", a, last)
			}
			units[a.Source]++
			packets[a.Source] += float64(a.Packets)
			last = a
		}
	}
	for source, prob := range l.SourceArrivalProbs.Values() {
		some := 1 - math.Pow(1-prob, 5)
		if !testkit.Within(units[source], steps*some*(1-some), steps*some, 4) || !testkit.Within(packets[source], 5*steps*prob*(1-prob), 5*steps*prob, 4) {
			t.Errorf("source %d has %g units with %g packets", source+1, units[source], packets[source])
		}
	}
}

// 0.1·3 and 0.3·1 differ by rounding, and must still tie.
func TestTheScaleOfTheWeightsChangesNothing(t *testing.T) {
	historyOf := func(weights string) history {
		h := history{}
		e := NewSampler(testkit.Flags(saturated+"--sources 3 --error-prob 0.3 --scheduler max_age --source-weights "+weights)).NewEngine(new(simtest.Streams(1)), h)
		for range 2000 {
			e.Step()
		}
		return h
	}
	if !maps.Equal(historyOf("1,3,7"), historyOf("0.1,0.3,0.7")) {
		t.Error("the schedules differ")
	}
}

func TestASharedLinkThatNoRunCanKnowIsRefused(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	for flags, want := range map[string]string{
		saturated + "--sources 100 --scheduler aloha --access-prob 0.06 --age-threshold 400":              "two long-lived states",
		"--blocklength 1 --error-prob 1e-9 --period 6 --sources 3 --source 1 --scheduler round_robin":     "several schedules",
		saturated + "--sources 3 --error-prob 0.1 --scheduler random --source-weights 1,1e-9,1":           "source 2 is starved",
		"--blocklength 1 --error-prob 0.1 --arrival-prob 0.5 --sources 100 --buffer 1e6 --scheduler tdma": "lower the load or the buffer",
	} {
		if _, err := Plan(testkit.Flags(flags), random.Key{}); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flags, err, want)
		}
	}
}

// The plan is that of a link with one state. Each half of a chunk then agrees with the other, and only the starts differ.
func TestARunNoticesTwoLongLivedStates(t *testing.T) {
	testkit.Long(t)
	// An empty link is congested in the first case, and clear in the second.
	for _, aloha := range []string{saturated + "--age-threshold 400", "--blocklength 1 --arrival-prob 0.001 --policy preempt"} {
		aloha += " --sources 100 --scheduler aloha --access-prob "
		l, p := planOf(aloha + "0.03")
		if drift := tallyOf(t, l, p, 2e3).Basis(link.Delay).Drift; drift > 4 {
			t.Errorf("%s: with one state, the drift is %g", aloha, drift)
		}
		if drift := tallyOf(t, testkit.Flags(aloha+"0.08"), p, 2e3).Basis(link.Delay).Drift; drift < 20 {
			t.Errorf("%s: with two states, the drift is only %g", aloha, drift)
		}
	}
}

func TestTheWarmUpOutlastsTheSlowestSource(t *testing.T) {
	_, p := planOf(saturated + "--sources 2 --error-prob 0.1 --scheduler random --source-weights 1,1e-3")
	if fates := p.OverheadCUs() / p.CUsPerPacket; fates < 16e3 || p.ClusterPackets() < 100 {
		t.Errorf("chunks begin after %g units, and a cluster has %g", fates, p.ClusterPackets())
	}
}

// Each queue remembers for hundreds of its own units, and those are 50 apart among all.
func TestTheWarmUpOutlastsTheMemoryOfEachQueue(t *testing.T) {
	testkit.Long(t)
	_, p := planOf("--blocklength 1 --error-prob 0.1 --arrival-prob 0.016 --sources 50 --scheduler tdma")
	if fates := p.OverheadCUs() / p.CUsPerPacket; fates < 16*50*200 || p.ClusterPackets() < 200 {
		t.Errorf("chunks begin after %g units, and a cluster has %g", fates, p.ClusterPackets())
	}
}

// The sources begin in adjacent slots, and each fault moves one. Their spacing shows only in what the next fault costs.
func TestTheWarmUpOutlastsTheSpacingOfTheSources(t *testing.T) {
	_, p := planOf("--mode slotted --blocklength 1 --error-prob 9e-4 --traffic at_will --age-threshold 6 --sources 3")
	if fates := p.OverheadCUs() / p.CUsPerPacket; fates < 16/9e-4 {
		t.Errorf("chunks begin after %g units", fates)
	}
}

// A rare retry turns the order of the sources for good, but their pool stays the same.
func TestSourcesThatOnlyTradePlacesNeedNoLongWarmUp(t *testing.T) {
	_, p := planOf("--mode slotted --blocklength 1 --error-prob 1e-5 --period 50 --sources 30")
	if fates := p.OverheadCUs() / p.CUsPerPacket; fates > 1e5 {
		t.Errorf("chunks begin after %g units", fates)
	}
}

// The pilot run meets too few of these retries to see that each makes all sources late.
func TestARareRetryCountsForEverySourceThatItHoldsUp(t *testing.T) {
	if _, p := planOf(saturated + "--sources 100 --error-prob 1e-9 --scheduler max_age"); p.ClusterPackets() < 100 {
		t.Errorf("a cluster has %g packets", p.ClusterPackets())
	}
}

// The plan is that of a link on which both sources deliver.
func TestAChunkDoesNotWaitForeverForASource(t *testing.T) {
	testkit.Long(t)
	const periodic = "--blocklength 1 --error-prob 0 --period 2 --sources 2 --buffer 1 --deadline 9 "
	_, p := planOf(periodic)
	w := NewSampler(testkit.Flags(periodic)).NewWorker(p, collect.Options{})
	w.collector.Open(1e4, simtest.Stream(0))
	for step := int64(1); w.collector.Err() == nil; step++ {
		if step > 1e9 || w.collector.Done() {
			t.Fatalf("no error after %d steps", step)
		}
		source := 0
		if step < 5000 {
			source = int(step % 2)
		}
		w.collector.Deliver(model.Unit{Source: source, Arrival: step, Packets: 1}, step+1)
	}
	if err := w.collector.Err(); !strings.Contains(err.Error(), "source 2 has stopped delivering") {
		t.Error(err)
	}
}

func TestTenThousandSourcesTakeLittleMemory(t *testing.T) {
	l := testkit.Flags("--blocklength 1 --error-prob 0.2 --arrival-prob 5e-5 --sources 10000 --scheduler max_age --processes 64 --feedback-delay 100")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	e := NewSampler(l).NewEngine(new(simtest.Streams(0)), ignored{})
	for range 1_000_000 {
		e.Step()
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 10<<20 {
		t.Errorf("the engine took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

type ignored struct{}

func (ignored) Start(model.Unit, int64, bool)             {}
func (ignored) StartAlone(model.Unit, int64, bool, int64) {}
func (ignored) Deliver(model.Unit, int64)                 {}
func (ignored) Lose(model.Unit)                           {}
