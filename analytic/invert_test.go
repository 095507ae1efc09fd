package analytic

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestInvertReachesDeepTails(t *testing.T) {
	for _, mode := range testkit.Modes {
		m := model(t, testkit.Paper(mode))
		for metric, threshold := range map[link.Metric]int64{link.Delay: 6000, link.PeakAge: 60_000} {
			steps := int(threshold / m.link.Step())
			inv, err := Invert(func(s complex128) complex128 { return m.PGF(metric, s) }, steps)
			if err != nil || len(inv.Tails) <= steps {
				t.Fatalf("%s %s: %d of %d steps, error %v", mode, metric, len(inv.Tails), steps, err)
			}
			if exact := m.Tail(metric, threshold); exact > 1e-25 || math.Abs(inv.Tails[steps]-exact) > inv.Errors[steps] {
				t.Errorf("%s %s: %g ± %g, exact %g", mode, metric, inv.Tails[steps], inv.Errors[steps], exact)
			}
		}
	}
}

func TestInvertRefusesWhatIsNoDistribution(t *testing.T) {
	for _, c := range []struct {
		want string
		g    func(complex128) complex128
	}{
		{"G(1) = 1.5", func(s complex128) complex128 { return 1.5 * s }},
		{"G(1) = 1.001", func(s complex128) complex128 { return 1.001 * (s*s - s) / (s - 1) }},
		{"value 2 a negative probability", func(s complex128) complex128 { return 1.25*s - 0.25*s*s }},
		{"pole", func(s complex128) complex128 { return -1 / (1 - 2*s) }},
		{"pole", func(s complex128) complex128 { return 1 / s }},
		{"branch", cmplx.Sqrt},
		{"no limit", func(complex128) complex128 { return cmplx.NaN() }},
	} {
		if _, err := Invert(c.g, 50); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want %q", err, c.want)
		}
	}
}
