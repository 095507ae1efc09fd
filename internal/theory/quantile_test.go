package theory

import (
	"context"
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

// One attempt in ten fails, so P(delay > 12 attempts) is just the tail that the level leaves. In floating
// point, 1 − level is a little less.
func TestALevelMeansItsDecimalDigits(t *testing.T) {
	exact := Methods{}.For(t.Context(), testkit.Flags("--period 1000 --blocklength 1 --error-prob 0.1"), link.Delay)
	if q := exact.Quantile(t.Context(), 0.999999999999); q != 12 {
		t.Errorf("the quantile is %g", q)
	}
}

func TestNoTimeIsEnoughWhereTooManyUnitsAreLost(t *testing.T) {
	exact := Methods{}.For(t.Context(), testkit.Flags("--period 10 --blocklength 1 --error-prob 0.1 --max-attempts 1"), link.LateOrLost)
	if enough, none := exact.Quantile(t.Context(), 0.89), exact.Quantile(t.Context(), 0.91); enough != 1 || !math.IsInf(none, 1) {
		t.Errorf("the quantiles are %g and %g", enough, none)
	}
}

func TestAnInterruptedSearchGivesNoQuantile(t *testing.T) {
	exact := Methods{}.For(t.Context(), testkit.Flags("--arrival-prob 1e-4 --blocklength 100 --error-prob 0.2 --policy preempt"), link.PeakAge)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if q := exact.Quantile(ctx, 0.999999999); !math.IsNaN(q) {
		t.Errorf("the quantile is %g", q)
	}
}
