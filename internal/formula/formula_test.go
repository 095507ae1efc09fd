package formula

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

var point = scenario.Point{Link: link.Link{ArrivalProb: 3, Blocklength: 5, ErrorProb: 7}}

func evaluate(source string, p scenario.Point) (*Function, error) {
	f, err := Parse("--pgf", source, "s")
	if err != nil {
		return nil, err
	}
	return f.At(p)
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
		"s // 2": "not allowed", "len('s')": "not allowed", "s > 1 ? 1 : 0": "not allowed", "s.x": "only arithmetic", "1..9": "not allowed",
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
		"snr_db": "has no value", "@": "needs the name", "@missing.txt": "cannot be read",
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
		"slot": 9, "jitter": 2, "propagation_delay": 3, "age_threshold": 0, "processes": 1, "sources": 11, "source": 10, "access_prob": 0.5,
	}
	for _, name := range VariableNames() {
		if f, err := evaluate(name, p); err != nil || f.Complex(0) != complex(want[name], 0) || len(VariableNames()) != len(want) {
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
		if f, err := Parse("--pgf", source, "s"); err != nil || !strings.HasSuffix(f.Assumed, want) || (want == "") != (f.Assumed == "") {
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

func FuzzParse(f *testing.F) {
	f.Add("q = 1-lambda # c\nR(z) = (1-eps)*z/ ...\n(1-eps*z); R(q*s)/R(q)")
	f.Add("def G(z):\n return min(z, 1)")
	f.Fuzz(func(_ *testing.T, source string) {
		if f, err := evaluate(";"+source, point); err == nil { // the semicolon rules out a file
			f.Real(2)
		}
	})
}
