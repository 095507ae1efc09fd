package validate

import (
	"math"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// Half of this link's time goes to one service in 10,000.
const longServices = "--mode slotted --blocklength 1 --error-prob 1e-4 --retry-error-probs 0.9999 --buffer 3 "

func TestAWarmUpOutlastsARareAndLongService(t *testing.T) {
	testkit.Long(t)
	l := testkit.Flags(longServices + "--arrival-prob 0.7")
	exact := testkit.Must(analytic.NewExact(l)).Loss()
	if e, _ := simulate(t, sim.Config{Link: l}, 2e6).Tail(link.LateOrLost, testkit.Lost); math.Abs(e.Value-exact) > 4*math.Sqrt(e.Variance) {
		t.Errorf("the loss is %+v, want %g", e, exact)
	}
}

func TestTheAgesOfARareAndLongServiceAreOneCluster(t *testing.T) {
	l := testkit.Flags(longServices + "--arrival-prob 0.4")
	m := testkit.Must(analytic.NewExact(l))
	for seed := range uint64(5) {
		curve := curveOf(simulate(t, sim.Config{Link: l, Seed: seed, Metrics: link.Metrics()}, 1e6), link.Age)
		if r := curve.Test(Claim{Tail: func(threshold int64) float64 { return m.Tail(link.Age, threshold) }}); r.Verdict(1e-3) == Fail {
			t.Errorf("seed %d: %+v", seed, r)
		}
	}
}

// Nearly every frame has a unit, so these buffers stay full once a rare service has filled them.
func TestAWarmUpOutlastsTheWaitForARareService(t *testing.T) {
	testkit.Long(t)
	const common = "--mode slotted --blocklength 3 --arrival-prob 0.99 --error-prob 1e-3 --buffer 3 "
	for _, flags := range []string{"--policy replace --retry-error-probs 0.99", "--retry-error-probs 1e-20,0.99"} {
		l := testkit.Flags(common + flags)
		exact := testkit.Must(analytic.NewExact(l)).Tail(link.Delay, 9)
		for _, engine := range []sim.Engine{sim.Event, sim.Tick} {
			e, _ := simulate(t, sim.Config{Link: l, Engine: engine}, 1e6).Tail(link.Delay, 9)
			if !testkit.Close(e.Value, exact, 0.02) {
				t.Errorf("%s, %s: P(delay ≥ 9) is %g, want %g", flags, engine, e.Value, exact)
			}
		}
	}
}
