package splitting

import (
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim/internal/random"
)

func TestTheBinsSuitTheLink(t *testing.T) {
	for _, c := range []struct {
		flags     string
		layerBits int
		losesRuns bool
	}{
		{"--period 11 --blocklength 10 --error-prob 0.01 --buffer 2 --deadline 40", noLayers, false},
		{"--period 11 --blocklength 10 --error-prob 0.01 --buffer 2", thinLayer, false},
		{"--arrival-prob 0.224 --blocklength 1 --error-prob 0.01 --feedback-delay 3", thickLayer, false},
		{"--arrival-prob 0.1 --blocklength 1 --error-prob 0.01 --feedback-delay 3", thinLayer, false},
		{"--arrival-prob 0.99 --blocklength 2 --error-prob 0.01 --policy preempt", thinLayer, true},
	} {
		e := New(testkit.Flags(c.flags), 1e-12, random.Key{})
		r := newRules(e.link, e.plan.Diffusion, e.floor)
		a := newAggregation(e.link, r, e.plan.Diffusion, testkit.Must(e.sampleStarts(t.Context(), r)))
		if first := a.layerings(r, e.plan.Diffusion)[0]; first != c.layerBits || a.losesRuns != c.losesRuns {
			t.Errorf("%s: the layers have %d bits, and losesRuns is %v", c.flags, first, a.losesRuns)
		}
	}
}

func TestALinkWithTooManyStatesGetsCoarseBins(t *testing.T) {
	testkit.Long(t)
	e := New(testkit.Flags("--period 101 --blocklength 97 --error-prob 0.3 --buffer 6 --max-attempts 3"), 1e-6, random.Key{})
	if r := testkit.Must(e.runPilot(t.Context())); r.aggregation.layerBits == noLayers || r.frontier > e.floor {
		t.Errorf("the layers have %d bits, and the pilot run ends at %g", r.aggregation.layerBits, r.frontier)
	}
}
