package compare

import (
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

func curveOf(flags string, verdict validate.Verdict) Curve {
	c := Blank(scenario.Point{Index: 1, Link: testkit.Flags("--arrival-prob 0.01 --blocklength 10 --error-prob 0.1 " + flags)}, link.Delay, verdict)
	c.Packets, c.Samples = 1000, 1000
	return c
}

func TestADeviationHasOneSignWithAndWithoutATolerance(t *testing.T) {
	for claimed, want := range map[float64]string{0.25: "the claim is off by +25.0%", 0.1: "the claim is off by -50.0%"} {
		c, r := curveOf("", validate.Fail), BlankRow(20)
		r.Reference, r.Interval = claimed, validate.Interval{Value: 0.2, Low: 0.19, High: 0.21}
		c.Claimed, c.Worst, c.Result.Worst = true, &r, validate.Deviation{Threshold: 20, Simulated: 0.2, Claimed: claimed, Sigmas: 9}
		for _, c.Tolerance = range []float64{0, 0.1} {
			if got := c.Explain(); !strings.Contains(got, want) {
				t.Errorf("with a tolerance of %g: %s", c.Tolerance, got)
			}
		}
	}
}

func TestPacketsAreEstimatedOnlyWithABasis(t *testing.T) {
	c := curveOf("", validate.Inconclusive)
	c.Result.PacketsNeeded = 4e7
	if got := c.Explain(); !strings.Contains(got, "about 4.2e+07 packets") {
		t.Error(got)
	}
	if c.Weighted = true; strings.Contains(c.Explain(), "e+07") {
		t.Error(c.Explain())
	}
	for _, packets := range []int64{0, 1000} { // a run stopped in its pilot, and one that has delivered nothing
		c = curveOf("", Unchecked)
		c.Packets, c.Samples, c.Shortfall = packets, 0, math.Inf(1)
		if got := strings.Join(cautions([]Curve{c}), ""); strings.Contains(got, "about") || (got == "") != (packets == 0) {
			t.Errorf("with %d packets: %q", packets, got)
		}
	}
}

func TestARowPastTheLimitsIsImpossible(t *testing.T) {
	for _, c := range []struct {
		flags     string
		threshold int64
		hits      float64
		verdict   validate.Verdict
		want      validate.Verdict
	}{
		{"--deadline 50", 51, 0, validate.Pass, Impossible},
		{"--deadline 50", 51, 0, Unchecked, Impossible},
		{"--buffer 0 --max-attempts 2", 21, 0, validate.Pass, Impossible},
		{"--deadline 50", 50, 0, validate.Pass, Unresolved},
		{"--deadline 50", 51, 0.1, Unchecked, Unchecked}, // a sample there must not be explained away
		{"--deadline 50", 51, 0, validate.Fail, validate.Fail},
		{"", 1e6, 0, validate.Pass, Unresolved},
	} {
		curve, r := curveOf(c.flags, c.verdict), BlankRow(c.threshold)
		curve.Result.ResolvedTo, r.Reference, r.Value = 1e-3, 0, c.hits
		if got := curve.VerdictAt(r); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
