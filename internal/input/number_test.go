package input

import (
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"0100": 100, "1e9": 1e9, "1E-03": 1e-3, "1_000_000": 1e6, "10^-3": 1e-3, "2.5*10^(-3)": 2.5e-3, "10**3": 1000,
		"−5": -5, "1e−3": 1e-3, `"0.28"`: 0.28, ".5": 0.5, "+5.": 5, "1 000": 1000, "1.5D-02": 0.015,
	} {
		if n, err := ParseNumber(text); err != nil || n.Float() != want || Float(n.Exact()) != want {
			t.Errorf("%s: got %v, %v; want %g", text, n, err, want)
		}
	}
	for text, want := range map[string]string{
		"": "empty", ".nan": "NaN", "-inf": "not finite", "0,28": "decimal comma", "1e99999999": "exponent", "0x10": "not a number", "1e": "not a number", "1 2": "not a number",
		`$1.4\times10^{-2}$`: "LaTeX",
	} {
		if _, err := ParseNumber(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseNumber(f *testing.F) {
	for _, seed := range []string{"1e-3", "0100", "2*10^-3", "1_0.5"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text := Decode(data)
		if !utf8.ValidString(text) {
			t.Fatalf("decoded to %q", text)
		}
		n, err := ParseNumber(text)
		if want, stdErr := strconv.ParseFloat(text, 64); err == nil && (Float(n.Exact()) != n.Float() || stdErr == nil && n.Float() != want) {
			t.Fatalf("%q is %v, want %g", text, n, want)
		}
	})
}

func TestSnap(t *testing.T) {
	for x, want := range map[float64]float64{
		300.00000000000006: 300, 299.99999999999994: 300, 300.00003: 300, 300.001: 300.001, 1e9 + 0.5: 1e9 + 0.5, 1e-9: 1e-9,
	} {
		if got := Snap(x); got != want {
			t.Errorf("%v: got %v, want %v", x, got, want)
		}
	}
}

func TestNearest(t *testing.T) {
	choices := []string{"name", "mode", "bound", "seed", "packets", "blocklength", "snr_db", "arrival_prob", "error_prob", "max_time"}
	for word, want := range map[string]string{
		"pakets": "packets", "mdoe": "mode", "seeds": "seed", "blocklenght": "blocklength", "snr": "snr_db", "length": "blocklength", "time": "max_time",
		"load": "", "runs": "", "prob": "", "frame": "", "rate": "", "rounds": "", "n": "",
	} {
		if got := Nearest(word, choices); got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}
