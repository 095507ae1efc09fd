package theory

import (
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestAQuantileIsTheLeastTimeThatIsEnough(t *testing.T) {
	for _, flags := range []string{
		"--mode sync --arrival-prob 1e-3 --blocklength 100 --error-prob 0.28",
		"--arrival-prob 0.02 --blocklength 10 --error-prob 0.3 --policy preempt",
		"--period 25 --blocklength 10 --error-prob 0.2 --buffer 6",
	} {
		l := testkit.Flags(flags)
		for _, metric := range link.Metrics() {
			exact := Methods{}.For(t.Context(), l, metric)
			for _, level := range []float64{0.01, 0.5, 0.99999, 0.999999999999999} {
				q, limit := exact.Quantile(t.Context(), level), TailAbove(level)
				if math.IsInf(q, 1) && exact.Loss() > limit && metric == link.LateOrLost {
					continue
				}
				if !(exact.Tail(t.Context(), int64(q)) > limit) || exact.Tail(t.Context(), int64(q)+1) > limit {
					t.Errorf("%s, %s: the quantile at %v is %g", flags, metric, level, q)
				}
			}
		}
	}
	if TailAbove(0.999999999999999) != 1e-15 {
		t.Error(TailAbove(0.999999999999999))
	}
}
