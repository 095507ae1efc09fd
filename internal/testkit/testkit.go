// Package testkit holds what the tests of several packages need.
package testkit

import (
	"encoding/csv"
	"flag"
	"math"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/link"
)

// A Row is a line of a CSV file, by column name.
type Row map[string]string

// Float returns a cell as a number, or NaN if it is empty.
func (r Row) Float(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// Link returns the link that the row describes.
func (r Row) Link() link.Link {
	return link.Link{
		Mode: link.Mode(r["mode"]), ArrivalProb: r.Float("arrival_prob"),
		Blocklength: int(r.Float("blocklength")), ErrorProb: r.Float("error_prob"),
	}
}

// ReadCSV reads a file with a header and at least one row.
func ReadCSV(t testing.TB, path string) []Row {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close() //nolint:errcheck // only read
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil || len(lines) < 2 {
		t.Fatalf("%s: %d lines, error %v", path, len(lines), err)
	}
	rows := make([]Row, len(lines)-1)
	for i, line := range lines[1:] {
		rows[i] = Row{}
		for j, cell := range line {
			rows[i][lines[0][j]] = cell
		}
	}
	return rows
}

// Must returns a value whose error a test does not expect.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Close reports whether got is within a relative tolerance of want.
func Close(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)
}

// Paper returns the link of the paper's example at blocklength 100.
func Paper(mode link.Mode) link.Link {
	return link.Link{Mode: mode, ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}
}

// AtLoad returns the link with the given load.
func AtLoad(mode link.Mode, load float64, blocklength int, errorProb float64) link.Link {
	return link.Link{Mode: mode, ArrivalProb: load * (1 - errorProb) / float64(blocklength), Blocklength: blocklength, ErrorProb: errorProb}
}

// Both modes and both metrics, to range over.
var (
	Modes   = []link.Mode{link.Sync, link.Async}
	Metrics = []link.Metric{link.Delay, link.PeakAge}
)

// DrawLink draws a link with a load in the given range.
func DrawLink(t *rapid.T, minLoad, maxLoad float64, maxBlocklength int) link.Link {
	between := func(low, high float64, label string) float64 {
		return low + (high-low)*float64(rapid.IntRange(0, 1000).Draw(t, label))/1000
	}
	return AtLoad(rapid.SampledFrom(Modes).Draw(t, "mode"), math.Exp(between(math.Log(minLoad), math.Log(maxLoad), "load")),
		rapid.IntRange(1, maxBlocklength).Draw(t, "blocklength"), between(0, 0.9, "error"))
}

// Check runs a property test from a fixed seed, unless -rapid.seed gives one.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	setUnlessGiven(t, "rapid.seed", "1")
	rapid.Check(t, property)
}

// CheckSlow is Check with fewer cases, unless -rapid.checks asks for more.
func CheckSlow(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	setUnlessGiven(t, "rapid.checks", strconv.Itoa(cases))
	Check(t, property)
}

func setUnlessGiven(t *testing.T, name, value string) {
	f := flag.Lookup(name)
	if f.Value.String() != f.DefValue {
		return
	}
	if err := f.Value.Set(value); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Value.Set(f.DefValue) }) // it was valid before
}
