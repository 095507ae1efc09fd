package claim

import (
	"math"
	"math/cmplx"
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

func TestExpressions(t *testing.T) {
	v := variablesOf(scenario.Point{Link: link.Link{ArrivalProb: 3, Blocklength: 5, ErrorProb: 7}})
	v.s = widen(2)
	for source, want := range map[string]complex128{
		"-s^2": -4, "-s**2": -4, "s^-1": 0.5, "1/s*n": 2.5, "1/2": 0.5, "n-s-1": 2, "s*-n": -10, "s^-1*n": 2.5, "s**lambda**s": 512, "(s^3)^2 + s^(s^2)": 80, "2.*s": 4, "1e-1*n": 0.5, "010*s": 20,
		"G = @(s) s.^n ./ (1 - eps.*s);": -32.0 / 13, "lambda s: np.power(s, lam) + epsilon": 15, "G(s) = λ − ε": -4, "exp(log(n)) * sqrt(s*s)": 10,
		"(1e-200*s)^100 / (1e-200)^100": 1 << 100, "np.exp(np.log(s))": 2, "math.sqrt(s*s)": 2,
	} {
		if f, err := compile(source); err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got := f(&v).narrow(); !(cmplx.Abs(got-want) <= 1e-10*cmplx.Abs(want)) {
			t.Errorf("%s is %v, want %v", source, got, want)
		}
	}
	for source, want := range map[string]string{
		"": "empty", "s + rho": "column 5: unknown name", "2s": "column", "(s": "parentheses", "s(1-eps)": "needs its *", "s // 2": "not allowed",
		"len('s')": "not allowed", "s > 1 ? 1 : 0": "not allowed", "s.x": "only arithmetic", "1..9": "not allowed", "not s": "not allowed", "now()": "only arithmetic",
		`\frac{s}{2-s}`: "LaTeX", "s^{n}": "LaTeX", "```python\ns\n```": "Markdown",
		"s^2^3": "column 4: a^b^c is ambiguous", "s^-(n-1).^2": "ambiguous",
	} {
		if _, err := compile(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

// The inversion's stated error must cover its true error, at every depth.
func TestTheoremsInvertWithinTheirError(t *testing.T) {
	for _, l := range []link.Link{
		testkit.Paper(link.Sync), testkit.Paper(link.Async), testkit.AtLoad(link.Sync, 0.95, 5000, 0.5),
		testkit.AtLoad(link.Async, 0.98, 10, 0), testkit.AtLoad(link.Sync, 1e-4, 200, 1e-6),
	} {
		g, err := ParsePGF(map[link.Mode]string{link.Sync: theorem1, link.Async: theorem3}[l.Mode], false)
		if err != nil {
			t.Fatal(err)
		}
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
	f.Add("G = @(s) exp(lam.*(s-1));")
	f.Fuzz(func(t *testing.T, source string) {
		g, err := ParsePGF(source, false)
		if err != nil {
			return
		}
		c, err := g.claim(subject{point: scenario.Point{Link: testkit.AtLoad(link.Async, 0.5, 3, 0.1)}, stored: []int64{20}}, reading{})
		for threshold := range int64(21) {
			if err == nil && (!(c.Tail(threshold) >= 0 && c.Tail(threshold) < 1.01) || math.IsNaN(c.Error(threshold))) {
				t.Fatalf("at %d: %g ± %g", threshold, c.Tail(threshold), c.Error(threshold))
			}
		}
	})
}
