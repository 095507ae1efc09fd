package scenario

import (
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func TestLongNamesAreCutAndStayApart(t *testing.T) {
	retries := slices.Repeat([]float64{0.123}, 1000)
	p := Point{Link: link.Link{Mode: link.Slotted, Period: 5, RetryErrorProbs: link.ProbsOf(retries...)}}
	other := p
	other.RetryErrorProbs = link.ProbsOf(retries[1:]...)
	if slug := p.Slug(); len(slug) > 180 || slug == other.Slug() || !IsSlug(slug) || len(p.String()) > 100 {
		t.Errorf("%s, %v", slug, p)
	}
}

func TestTheDiscardedShareIsThatOfATrace(t *testing.T) {
	for _, traffic := range []string{"--arrival-prob 0.05", "--period 7"} {
		l := testkit.Flags("--mode slotted --blocklength 10 --error-prob 0 " + traffic)
		counts := map[sim.EventKind]float64{}
		for _, e := range testkit.Must(sim.Trace(t.Context(), l, 1, 50_000)) {
			counts[e.Kind]++
		}
		// The standard error is 0.8% of the share.
		if got, want := (Point{Link: l}).DiscardedShare(), counts[sim.Discard]/counts[sim.Arrival]; !testkit.Close(got, want, 0.04) {
			t.Errorf("%s: %g, and %g in the trace", traffic, got, want)
		}
	}
	light := Point{Link: link.Link{Mode: link.Slotted, ArrivalProb: 1e-9, Blocklength: 3}}
	if got := light.DiscardedShare(); !testkit.Close(got, 1e-9, 1e-6) {
		t.Errorf("in light traffic: %g", got)
	}
}
