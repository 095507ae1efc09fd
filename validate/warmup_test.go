package validate

import (
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// Nearly every frame has a unit, so these buffers stay full once a rare service has filled them.
func TestAWarmUpOutlastsTheWaitForARareService(t *testing.T) {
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
