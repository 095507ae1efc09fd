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
		if n, err := ParseNumber(text); err != nil || Float(n.Value) != want {
			t.Errorf("%s: got %v, %v; want %g", text, n.Value, err, want)
		}
	}
	for text, want := range map[string]string{
		"": "empty", ".nan": "NaN", "-inf": "not finite", "0,28": "decimal comma", "1e99999999": "exponent", "0x10": "not a number", "1e": "not a number", "1 2": "not a number",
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
		if want, stdErr := strconv.ParseFloat(text, 64); err == nil && stdErr == nil && Float(n.Value) != want {
			t.Fatalf("%q is %v, want %g", text, n.Value, want)
		}
	})
}
