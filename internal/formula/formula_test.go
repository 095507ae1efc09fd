package formula_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/formula"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

var point = scenario.Point{Link: link.Link{ArrivalProb: 3, Blocklength: 5, ErrorProb: 7}}

func evaluate(source string, p scenario.Point) (*formula.Function, error) {
	f, err := formula.Parse("--pgf", source, "s", scenario.ClaimVariables())
	if err != nil {
		return nil, err
	}
	return f.At(p.Variable)
}

func TestValues(t *testing.T) {
	for source, want := range map[string]complex128{
		"-s^2": -4, "-s**2": -4, "s^-1": 0.5, "1/s*n": 2.5, "1/2": 0.5, "n-s-1": 2, "s*-n": -10, "s^-1*n": 2.5, "s**lambda**s": 512,
		"(s^3)^2 + s^(s^2)": 80, "2.*s": 4, "1e-1*n": 0.5, "010*s": 20, "exp(log(n)) * sqrt(s*s)": 10, "(-s)^3": -8,
		"(1e-200*s)^100 / (1e-200)^100": 1 << 100, "np.exp(np.log(s))": 2, "math.sqrt(s*s)": 2,
		"floor(s^3) + floor(0.3/0.1) + ceil(n/s)": 14, "min(s, n) + max(s, n)*abs(-s)": 12,

		// What MATLAB and Python put around a formula.
		"G = @(s) s.^n ./ (1 - eps.*s);": -32.0 / 13, "lambda s: np.power(s, lam) + epsilon": 15, "G(s) = λ − ε": -4,
		"@(s, n, unused) s*n": 10, "n = s*n": 10, "s = s*n": 10, "G =\n @(s)\n s*\n n": 10, "def G(z):\n  return z*n": 10, "lambda*s": 6,

		// Definitions.
		"q = 1-lambda; R(z) = z*z; R(q*s)/R(q)": 4, "G(z) = f(z, 1); f(a, b) := a - b": 1, "f = @(n) n+s; g = lambda x: f(2*x); g(3)": 8,
		"ρ = λ*n\nG_Δ(s) = ρ*s": 30, "mean(x) = 2*x; sum(x) = x+1; mean(sum(s))": 6, "pi = 4; pi*s": 8, "u = s^2; D(s) = u*s; D(s)": 8,
		"a = 1 # one; a = 2\nb = 2; % two\n% a line\na+b": 3, "a = (1 +\n 2\n)\n(a)": 3, "1\n\n + 2 ... more\n * 3 \\\n - 1": 6,
		"m = n\n%{\nm2 = 1\n%}\n": 5, "unused = 1; G = s": 2, "blocklength*error_prob*arrival_prob": 105,

		// Remainders, and comments that cannot be taken for one.
		"mod(17, n) + 10*mod(-1, n) + 100*mod(s, -n)": -258, "1 + mod(0.3, 0.1)": 1, "mod(n, deadline)": 5, "mod(1e15 + 1, s)": 1,
		"s % Theorem 3": 2, "s % (3)": 2, "s % n is the blocklength": 2, "s; % n": 2, "% n\ns %": 2, "s % delay": 2, "s % ----": 2,
		"q = s % 0.9\nq": 2, "rho = s % rho\nrho": 2, "s % E(S)": 2, "G(s) = s % G(s)": 2, "s # t % n": 2,
		"s^1e-1*s^0.9": 2, "s^-s*s^s": 1, "pow(s^s, s^0)": 4,

		// Comparisons and conditionals.
		"s > 1 ? 3 : 4": 3, "s == 2": 1, "s ~= 2": 0, "(s <= 2) + (s < 2) + (s ≥ 3)": 1, "0.3/0.1 >= 3 && 1 < s < n": 1, "s > 2 or n > 2": 1,
		"if(s>2, 1, if(s>1, 2, 3)) * if (n, 5, 0)": 10, "np.where(s < 1, 0/0, 7)": 7, "x = s > 1\n ? 8\n : 9\nx": 8, "deadline > 1e99": 1, "1e-200^3 > 1e-200^4": 1,
		"if(max_attempts < 9, sum(k, k, 1, max_attempts), 6)": 6, "s % erfc": 2, "s % sum": 2,

		// Special functions.
		"floor(log2(8)) + log10(1000)": 6, "erfc(1)": 0.15729920705028513, "qfunc(3)": 0.0013498980316300945, "erfc(30)*exp(900)": 0.018795888861416751,
		"binom(n, s) + binom(n, 6) + nchoosek(n, -1)": 10, "binom(100, 50)": 1.0089134454556419e29, "binom(5000, 2500)/binom(4999, 2499)": 2,
		"binom(1e12, 42)/binom(1e12, 40)": (1e12 - 40) * (1e12 - 41) / 41 / 42,

		// Sums.
		"sum(k*s, k, 1, n)": 30, "sum(1, k, 3, 2)": 0, "sum(sum(j, j, 1, k), k, 1, 3)": 10, "term = s^k; symsum(term, k, 0, 3)": 15,
		"f(m) = sum(k, k, 0, m); sum(f(k), k, 0, 3)": 10, "sum(k, k, 1, s) + sum(k^2, k, 1, s)": 8, "f(k) = sum(k, k, 1, k); f(3)": 6,

		// Derivatives.
		"G(z) = z^n; diff(G, 1)": 5, "diff(s^3, s)": 12, "diff(s^3, s, 2)": 12, "diff(diff(s^4, s), s)": 48, "u = s^2; diff(u*s, s)": 12, "diff(lambda*lam*λ, arrival_prob)": 27,
		"G = z^n; dG(z) = diff(G, z); dG(1)": 5, "f(x, y) = diff(x*y, x); f(n, n)": 5, "G(z) = z^3; H(z) = diff(G, z^2); diff(H, 1)": 12,
		"diff(exp(2*s) + log(s) + sqrt(2*s) + s^s, s)": 2*math.E*math.E*math.E*math.E + 1 + 4*(1+math.Ln2), "diff(log2(s), s)": 0.5 / math.Ln2, "diff(qfunc(s), s)": -0.05399096651318806,
		"diff(sum(s^k, k, 0, 3), s)": 17, "sum(diff(s^k, s), k, 0, 3)": 17, "diff(if(n > 1, s^2, s), s)": 4, "G(z) = z^2; m = diff(G, 1); diff(m*s, s)": 2,
		"G(z) = z + (z/2)^max_attempts; diff(G, 1)": 1, "G(z) = z^0 + z + z^2 + z^99; diff(G, 0)": 1,

		"diff(s*load, s)": -2.5, "diff(load^2, load)": -5, "load = 2*n; diff(n*load, n)": 20, "f(load) = load^2; u = f(2); diff(n*u, n)": 4,

		// Derivatives that are limits.
		"G(z) = (z^n - 1)/(z - 1); diff(G, 1)": 10, "G(z) = 1/(1-z) - z^n/(1-z); diff(G, 1)": 10, "G(z) = (1-z)^-2*(1-z^2)^2; diff(G, 1)": 4, "G(z) = (exp(z) - 1)/z; diff(G, 0, 2)": 1.0 / 3,

		// Limits of none.
		"0.5^buffer + (0.1*s)^max_attempts + 1/(2*deadline) + min(deadline, n)": 5,
	} {
		if f, err := evaluate(source, point); err != nil {
			t.Errorf("%q: %v", source, err)
		} else if got := f.Complex(2); !(cmplx.Abs(got-want) <= 1e-10*cmplx.Abs(want)) {
			t.Errorf("%q is %v, want %v", source, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	doubling := "f0(x) = x"
	for i := range 60 {
		doubling += fmt.Sprintf("; f%d(x) = f%d(f%d(x))", i+1, i, i)
	}
	for source, want := range map[string]string{
		"": "empty", "# only this": "empty", "a =": "empty", "s + rho": "column 5: unknown name", "2s": "column", "(s": "parentheses", "s(1-eps)": "needs its *",
		"s // 2": "not allowed", "len('s')": "not allowed", "s.x": "only arithmetic", "1..9": "not allowed",
		"not s": "not allowed", "now()": "cannot be called", "s*5%": `"%" is not allowed`, "exp(1, 2)": "takes 1 argument",
		`\frac{s}{2-s}`: "LaTeX", "s^{n}": "LaTeX", "```python\ns\n```": "Markdown",
		"s^2^3": "column 4: a^b^c is ambiguous", "s^-(n-1).^2": "ambiguous",
		"2^1e-1^0": "column 7: a^b^c", "s^--n^2": "ambiguous", "s^exp(1-s)^2": "ambiguous", "s^n**2": "ambiguous", "s**n^2": "ambiguous",

		"s % n": "column 3: this % could start a comment", "s %n": "mod(a, b)", "s%n": "mod(a, b)", "r = (s - 1)  % n\neps**r": "mod(a, b)",
		"(s % 10) / 2": "mod(a, b)", "s % (2*n) + 1 # rest": "mod(a, b)", "s % frame\nframe = 2*n": "mod(a, b)", "s % np.floor(n/2); s": "mod(a, b)",
		"s % N": "mod(a, b)", "s %% n": "mod(a, b)", "r = s % int(n)\nr": "mod(a, b)", "p = 28 %\np*s": "percentage", "s * 5 % * n": "percentage",

		"f(x) = g(x); g(x) = f(x); s": "f → g → f", "a = a + 1; a": "recursion", doubling: "more than 10000", strings.Repeat("s+", 6000) + "s": "more than 10000",
		"a = 1; a = 2; a": "defined twice", "n = 100; s^n": "a key of the link", "s = 1; s": "the variable", "s\n2*s": "second expression",
		"a = 1, b = 2": "ends with a semicolon", "f(x, x) = x": "different names", "f(x) = x; f": "is a function", "f(x) = x; f(1, 2)": "takes 1",
		"q = 1; q(1-s)": "needs its *", "A = c; B = c; c = 1": "could be A or B", "a = 1\nb = lamda\na+b": "line 2, column 5: unknown name \"lamda\"; did you mean lambda",
		"u = s^n; D(s) = u; D(s/2)": "outer s", "u(x) = x*s; D(s) = u(1); D(s/2)": "outer s",
		"sum(k)": "sum takes", "sum(n, n, 1, 2)": "has a meaning already", "sum(1, 2, 3, 4)": "sum takes", "sum(k, k, 1, 2) + k": "unknown name", "diff(s)": "diff takes", "u = s^2; diff(u, 1)": "diff takes",
		"diff(s, s, 9)": "want 1 to 4", "diff(n, s)": "does not depend on s", "diff(floor(s), s)": "goes through floor", "diff(s > 1 ? s : 1, s)": "goes through >", "diff(diff(s*n, s), n)": "two variables",
		"diff(sum(k, k, 1, s), s)": "its limits", "1 if s > 1 else 0": "write a conditional", "s & n": "not allowed", "if(s, 1)": "if takes 3", "u = s^n; D(s) = u*s; diff(D, 1)": "outer s",
		"u = n; f(n) = diff(u*n, n); f(1)": "outer n", "u = λ*n; W(lambda) = lambda*u; diff(W, lambda)": "outer lambda", "z = 1; u = z^n; G(z) = u*z; diff(G, 1)": "outer z",
		"u = k^2; f(k) = u; sum(f(2*k), k, 1, 3)": "outer k",
		"diff(lambda*load, lambda)":               "cannot see how load", "W(n) = n*load; diff(W, 5)": "cannot see how load", "G'(1)": "diff(G, 1)",
		"u = load; W(n) = n*u; u*diff(W, 5)": "cannot see how load",
		"snr_db":                             "has no value", "@": "needs the name", "@missing.txt": "cannot be read",
	} {
		if _, err := evaluate(source, point); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", source, err, want)
		}
	}
}

func TestEveryNumericKeyIsAVariable(t *testing.T) {
	p := scenario.Point{Radio: scenario.Radio{SNR: 2, InfoBits: 3, Bound: "shannon"}, CUTime: 1e-6, Link: link.Link{
		Period: 4, Buffer: link.Places(5), Deadline: 6, MaxAttempts: 7, FeedbackDelay: 8, FalseACK: 0.1, FalseNACK: 0.2,
		RetryErrorProbs: link.ProbsOf(0.3), BadErrorProb: 0.4, GoodTime: 30, BadTime: 10,
		Slot: 9, Jitter: 2, PropagationDelay: 3, Sources: 11, Source: 10, AccessProb: 0.5,
	}}
	want := map[string]float64{
		"lambda": 0, "n": 0, "eps": 0, "snr_db": 2, "info_bits": 3, "period": 4, "buffer": 5, "deadline": 6, "max_attempts": 7, "feedback_delay": 8, "false_ack": 0.1,
		"false_nack": 0.2, "retry_error_probs": 0.3, "bad_error_prob": 0.4, "good_time": 30, "bad_time": 10, "bad_share": 0.25, "cu_time": 1e-6,
		"slot": 9, "jitter": 2, "propagation_delay": 3, "age_threshold": 0, "processes": 1, "sources": 11, "source": 10, "access_prob": 0.5, "doppler": 0,
	}
	for _, name := range scenario.Variables().Names() {
		if f, err := evaluate(name, p); err != nil || f.Complex(0) != complex(want[name], 0) || len(scenario.Variables().Names()) != len(want) {
			t.Errorf("%s: %v", name, err)
		}
	}
	p.RetryErrorProbs, p.Policy, p.Buffer = link.ProbsOf(0.3, 0.1), link.Preempt, link.Buffer{}
	if _, err := evaluate("retry_error_probs", p); err == nil {
		t.Error("a list is taken for a number")
	}
	if f, _ := evaluate("buffer", p); f.Complex(0) != 0 {
		t.Error("preempt has a buffer")
	}
}

func TestAFileServesSeveralClaims(t *testing.T) {
	path := filepath.Join(t.TempDir(), "theorem.txt")
	if err := os.WriteFile(path, []byte("\ufeffa = 2*s\r\nb = 3*a\r\nb + 1\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for rest, want := range map[string]complex128{"": 13, "; a": 4, ";c = 5; c*b": 60, "; c = 5*b": 60} {
		if f, err := evaluate("@"+path+rest, point); err != nil || f.Complex(2) != want {
			t.Errorf("with %q: %v", rest, err)
		}
	}
}

func TestWhatWasAssumedIsSaid(t *testing.T) {
	for source, want := range map[string]string{"m = n\n(1/eps)": "does not use m.", "a = 1; G = s": "is G, which does not use a.", "a = 1; G = a*s": "",
		"s % N + 1": `"% N + 1" is a comment; a remainder is mod(a, b).`, "s % 0.5": "mod(a, b).", "s % (3)": "", "s % delay": "", "s % the delay": "",
	} {
		if f, err := formula.Parse("--pgf", source, "s", scenario.Variables()); err != nil || !strings.HasSuffix(f.Assumed, want) || (want == "") != (f.Assumed == "") {
			t.Errorf("%q: %+v, %v", source, f, err)
		}
	}
}

func TestLostDigitsAreKnown(t *testing.T) {
	f, _ := evaluate("1 - (1-s)^n", point)
	for _, x := range []float64{0.1, 1e-9, 1e-15, 1e-20} {
		value, noise := f.Real(x)
		if truth := -math.Expm1(5 * math.Log1p(-x)); math.Abs(value-truth) > noise || noise > 1e-13 {
			t.Errorf("at %g: %g ± %g, want %g", x, value, noise, truth)
		}
	}
	f, _ = evaluate("0.1^ceil(s/n) + sqrt(100-s)*0", point)
	if value, noise := f.Real(100); math.Abs(value-1e-20) > 1e-34 || noise > 1e-34 {
		t.Errorf("with nothing to cancel: %g ± %g", value, noise)
	}
	f, _ = evaluate("sqrt(s)", point)
	if value, _ := f.Real(-1); !math.IsNaN(value) {
		t.Errorf("the root of −1 is %g", value)
	}
}

func TestASumOrADerivativeWithNoValueSaysWhy(t *testing.T) {
	for source, want := range map[string]string{
		"sum(k, k, 1, max_attempts)": "+Inf terms", "sum(k, k, 1, 1e12)": "1e+12 terms", "sum(k, k, 0, n/2)": "2.5; want a whole number",
		"sum(sum(j*k, j, 1, 2e7), k, 1, 1e6)": "more than 1e+08", "G(z) = 1/(1-z); diff(G, 1)": "no derivative at 1", "G(z) = sqrt(z); diff(G, 0)": "no derivative at 0",
		"G(z) = log(1-z); diff(G, 1)": "no derivative", "G(z) = z/(z-z); diff(G, 1)": "no derivative",
	} {
		f, _ := evaluate(source, point)
		if value, _ := f.Real(0); !math.IsNaN(value) || f.Fault() == nil || !strings.Contains(f.Fault().Error(), want) {
			t.Errorf("%s is %g: %v", source, value, f.Fault())
		}
	}
}

// The paper's generating function is 0/0 at 1, and only rounding is left of its denominator there.
func TestTheMeanDelayIsTheDerivativeOfItsGeneratingFunction(t *testing.T) {
	for _, l := range []link.Link{
		{ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}, {ArrivalProb: 1e-9, Blocklength: 100_000, ErrorProb: 0.9},
		{ArrivalProb: 0.4999, Blocklength: 2}, {ArrivalProb: 1.0 / 3, Blocklength: 1, ErrorProb: 1e-7},
	} {
		f, _ := evaluate("G(s) = (s-1)*(1-ε-λ*n)*s^n/(s-(1-λ)-(λ+ε*(s-1))*s^n); diff(G, 1)", scenario.Point{Link: l})
		n, success := float64(l.Blocklength), 1-l.ErrorProb
		service, squared := n/success, n*n*(1+l.ErrorProb)/(success*success)
		want := service + l.ArrivalProb*(squared-service)/(2*(1-l.ArrivalProb*service)) // Pollaczek and Khinchine
		if got, noise := f.Real(0); !(math.Abs(got-want) <= 1e-9*want && noise < 1e-8*want) {
			t.Errorf("%+v: %g ± %g, want %g", l, got, noise, want)
		}
	}
	// One unit in 1e7 waits 1e7 steps, which doubles the mean.
	f, _ := evaluate("p = 1e-7; G(z) = (1-p)*z + p*p*z/(1-(1-p)*z); diff(G, 1)", point)
	if got, _ := f.Real(0); math.Abs(got-2) > 1e-6 {
		t.Errorf("with a rare cause the mean is %g", got)
	}
}

func TestTheLostDigitsOfASumAreKnown(t *testing.T) {
	for source, truth := range map[string]float64{"sum(binom(60, k)*(-0.9)^k, k, 0, 60)": 1e-60, "sum(binom(90, k)*(-1)^k, k, 0, 90)": 0} {
		f, _ := evaluate(source, point)
		if value, noise := f.Real(0); !(math.Abs(value-truth) <= noise) {
			t.Errorf("%s is %g ± %g", source, value, noise)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("q = 1-lambda # c\nR(z) = (1-eps)*z/ ...\n(1-eps*z); R(q*s)/R(q)")
	f.Add("def G(z):\n return min(z, 1)")
	f.Add("G(z) = sum((1-z^k)/(1-z), k, 1, n); if(s > 1, diff(G, 1, 2), diff(erfc(s)^s, s))")
	f.Fuzz(func(_ *testing.T, source string) {
		if f, err := evaluate(";"+source, point); err == nil { // the semicolon rules out a file
			f.Real(2)
		}
	})
}
