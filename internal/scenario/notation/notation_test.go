package notation

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/input"
)

var (
	listOfCUs    = Syntax{Name: "size", Flag: "size", Want: "1 to 5000", List: true, Timing: Unrounded}
	wholeNumbers = Domain{Allows: func(x float64) bool { return x >= 1 && x <= 5000 }, Whole: true}
)

// read returns an entry's numbers with CUs of 1 ms, and its faults and warnings as one text.
func read(s Syntax, e *Entry, faults *input.Faults) (numbers []float64, messages string) {
	var warnings []string
	numbers = Numbers(Reader{Entry: e, Syntax: s, CUTime: big.NewRat(1, 1000), Faults: faults, Warnings: &warnings}, wholeNumbers, input.Float)
	if err := faults.Err(); err != nil {
		warnings = append(warnings, err.Error())
	}
	return numbers, strings.Join(warnings, "\n")
}

func readFlag(s Syntax, text string) (numbers []float64, messages string) {
	var faults input.Faults
	return read(s, ParseFlag(s, "--size", text, &faults), &faults)
}

func TestAFlagsValuesAndMessages(t *testing.T) {
	for _, c := range []struct {
		text    string
		want    []float64
		message string
	}{
		{"3, 1, 3", []float64{3, 1}, ""},
		{"10:30:10,7", []float64{10, 20, 30, 7}, ""},
		{"{from: 1, to: 100, points: 3, log: true}", []float64{1, 10, 100}, ""},
		{"2ms,1s", []float64{2, 1000}, ""},
		{"1,024", []float64{1, 24}, "write the one number as 1024"},
		{"500:500:2000", []float64{500}, "for MATLAB's 4 values"},
		{"1, 2ms", []float64{1, 2}, "give each its unit: 1ms, 2ms"},
		{"0", nil, `--size: "0" is out of range; want 1 to 5000`},
		{"1.5", nil, "is fractional"},
		{"500 1000", nil, "lacks a comma"},
		{"{from: 1}", nil, "a range needs from and to"},
	} {
		got, messages := readFlag(listOfCUs, c.text)
		if !slices.Equal(got, c.want) || !strings.Contains(messages, c.message) || c.message == "" && messages != "" {
			t.Errorf("%s: got %v and %q, want %v and %q", c.text, got, messages, c.want, c.message)
		}
	}
}

func TestATimeIsRoundedAsItsKeyAsks(t *testing.T) {
	for timing, want := range map[Timing][]float64{Untimed: nil, Unrounded: nil, RoundsUp: {3}, RoundsDown: {2}} {
		s := listOfCUs
		s.Timing = timing
		if got, messages := readFlag(s, "2.5ms"); !slices.Equal(got, want) || (messages == "") != (want != nil) {
			t.Errorf("timing %d: got %v and %q, want %v", timing, got, messages, want)
		}
	}
	if got := ParseTime("1/15ms"); got.Cmp(big.NewRat(1, 15000)) != 0 || ParseTime("15") != nil {
		t.Errorf("1/15ms is %v s, and 15 is %v s", got, ParseTime("15"))
	}
}

func TestAnEntryReadsBackFromItsYAML(t *testing.T) {
	for _, text := range []string{"7", "2ms,1s", "10:30:10,7", "{from: 1, to: 100, points: 3, log: true}"} {
		var faults input.Faults
		file := fmt.Sprintf("# a comment\nSize: %s\n", ParseFlag(listOfCUs, "--size", text, &faults).YAML())
		pairs, parsed := ParseFile("my.yaml", file, func(string) bool { return true }, &faults)
		if !parsed || len(pairs) != 1 || pairs[0].Key != "Size" {
			t.Fatalf("%q: got %+v, %v", file, pairs, faults.Err())
		}
		e := pairs[0].Entry(listOfCUs)
		want, _ := readFlag(listOfCUs, text)
		if got, messages := read(listOfCUs, e, &faults); !slices.Equal(got, want) || messages != "" || e.Where != "my.yaml:2: size" {
			t.Errorf("%q: got %v and %q at %s, want %v", file, got, messages, e.Where, want)
		}
	}
}
