package claim

import (
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

const (
	theorem1 = "(1-lambda*n/(1-eps)) * (1-s) * ((1-lambda)^n*(1-eps*s)^n - (1-lambda+(lambda-eps)*s)^n)" +
		" / ((1-(1-lambda)^n) * (s*(1-eps*s)^n - (1-lambda+(lambda-eps)*s)^n))"
	theorem3 = "(s-1)*(1-eps-lambda*n)*s^n / (s-(1-lambda)-(lambda+eps*(s-1))*s^n)"
)

func pgf(t *testing.T, source string) *PGF {
	t.Helper()
	return formulaOf(t, "pgf", source, Terms{}).(*PGF)
}

func formulaOf(t *testing.T, flag, source string, terms Terms) Theorem {
	t.Helper()
	theorem, _, err := ParseFormula(flag, source, terms)
	if err != nil {
		t.Fatal(err)
	}
	return theorem
}

// The inversion's stated error must cover its true error, at every depth.
func TestTheoremsInvertWithinTheirError(t *testing.T) {
	for _, l := range []link.Link{
		testkit.Paper(link.Sync), testkit.Paper(link.Async), testkit.AtLoad(link.Sync, 0.95, 5000, 0.5),
		testkit.AtLoad(link.Async, 0.98, 10, 0), testkit.AtLoad(link.Sync, 1e-4, 200, 1e-6),
	} {
		g := pgf(t, map[link.Mode]string{link.Sync: theorem1, link.Async: theorem3}[l.Mode])
		model, _ := analytic.New(l)
		last := int64(40 * model.Mean(link.Delay))
		c, err := g.claim(subject{point: scenario.Point{Link: l}, stored: []int64{last}}, reading{})
		if err != nil {
			t.Fatalf("%v: %v", l, err)
		}
		deepest := 1.0
		for threshold := l.Step(); threshold <= last; threshold += l.Step() {
			if exact := model.Tail(link.Delay, threshold); !(math.Abs(c.Tail(threshold)-exact) <= c.Error(threshold)+1e-9*exact) {
				t.Fatalf("%v at %d: %g ± %g, want %g", l, threshold, c.Tail(threshold), c.Error(threshold), exact)
			} else if c.Tail(threshold) > 0 {
				deepest = exact
			}
		}
		if deepest > 1e-4 {
			t.Errorf("%v: trusted only to %g", l, deepest)
		}
	}
}

func FuzzPGF(f *testing.F) {
	f.Add(theorem1)
	f.Add(theorem3)
	f.Add("G(s) = exp(lam.*(s-1));")
	f.Fuzz(func(t *testing.T, source string) {
		g, _, err := ParseFormula("pgf", strings.ReplaceAll(source, "@", "@("), Terms{}) // no files
		if err != nil {
			return
		}
		c, err := g.(*PGF).claim(subject{point: scenario.Point{Link: testkit.AtLoad(link.Async, 0.5, 3, 0.1)}, stored: []int64{20}}, reading{})
		for threshold := range int64(21) {
			if err == nil && (!(c.Tail(threshold) >= 0 && c.Tail(threshold) < 1.01) || math.IsNaN(c.Error(threshold))) {
				t.Fatalf("at %d: %g ± %g", threshold, c.Tail(threshold), c.Error(threshold))
			}
		}
	})
}
