// Package claim reads a user's own theorem, as a table or as a generating
// function, and tests it against stored tallies.
package claim

import (
	"cmp"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A Table is a CCDF that was computed elsewhere.
type Table struct {
	name       string
	rows       []tableRow // by rising threshold
	upperBound bool
}

type tableRow struct {
	line      int
	threshold float64
	printed   input.Number
	value     float64
	rounding  float64 // how far the printing may have moved the value
}

// setRounding allows each value half a unit in its last digit. A value of one
// digit, such as 0, 1 or 0.5, has usually just lost its trailing zeros, and
// would be worth little if taken at face value; it is given the precision of
// the rest of the file.
func (t *Table) setRounding() {
	digits, place, scientific := 0, 0, false
	for _, r := range t.rows {
		digits, place, scientific = max(digits, r.printed.Digits), min(place, r.printed.Place), scientific || r.printed.Scientific
	}
	for i := range t.rows {
		r := &t.rows[i]
		last := r.printed.Place
		switch {
		case r.value == 0 && (scientific || place == 0), r.value == 1 && place == 0:
			continue // exact
		case r.value == 0:
			last = place
		case r.printed.Digits == 1:
			last = max(place, last+1-digits)
		}
		// No calculation is good to all 17 digits that a program may print.
		r.rounding = max(math.Pow(10, float64(last))/2, 1e-12*math.Abs(r.value))
	}
}

// mayBeExact reports a table of round numbers only, such as a requirement.
func (t *Table) mayBeExact() bool {
	return !slices.ContainsFunc(t.rows, func(r tableRow) bool { return r.printed.Digits > 1 })
}

// check reports values that no CCDF can have.
func (t *Table) check(faults *input.Faults) {
	const noise = 1e-12 // left by computing 1 − CDF
	for i, r := range t.rows {
		switch {
		case r.value < -noise:
			faults.Addf("%s:%d: ccdf: %g is negative; want a probability", t.name, r.line, r.value)
		case r.value > 1+noise && !t.upperBound:
			faults.Addf("%s:%d: ccdf: %g is above 1; want a probability, or --upper-bound for a bound", t.name, r.line, r.value)
		case i == 0:
		case r.threshold == t.rows[i-1].threshold && r.value != t.rows[i-1].value:
			faults.Addf("%s:%d: threshold %g already has another value, on line %d", t.name, r.line, r.threshold, t.rows[i-1].line)
		case !t.upperBound && i == len(t.rows)-1 && r.value > t.rows[0].value+r.rounding+t.rows[0].rounding:
			faults.Addf("%s:%d: ccdf rises from %g to %g; want P(X ≥ threshold), not a CDF", t.name, r.line, t.rows[0].value, r.value)
		}
	}
}

// A reading is a way to take a claim: as it should be, or with a common slip.
type reading struct {
	shift     int64 // steps to add to every value that the claim speaks of
	otherUnit bool  // frames for CUs, or CUs for frames
	hint      string
}

func (t *Table) slips() []reading {
	const strict, frames = "is P(X > t), with > in place of ≥", "has its thresholds in frames in place of CUs"
	return []reading{{1, false, strict}, {0, true, frames}, {1, true, strict + ", and " + frames}}
}

func (t *Table) claim(l link.Link, _ []int64, as reading) (validate.Claim, error) {
	at := map[int64]tableRow{}
	var thresholds []int64
	for _, r := range t.rows {
		x := r.threshold
		if as.otherUnit {
			x *= float64(l.Blocklength)
		}
		// Values are whole CUs, so X ≥ x is X ≥ ⌈x⌉, and X > x is X ≥ ⌊x⌋+1.
		threshold := int64(math.Ceil(x))
		if as.shift != 0 {
			threshold = int64(math.Floor(x)) + as.shift
		}
		if _, seen := at[threshold]; !seen {
			at[threshold], thresholds = r, append(thresholds, threshold)
		}
	}
	return validate.Claim{
		Thresholds: thresholds, UpperBound: t.upperBound,
		Tail:  func(threshold int64) float64 { return max(0, at[threshold].value) },
		Error: func(threshold int64) float64 { return at[threshold].rounding + max(0, -at[threshold].value) },
	}, nil
}

func (t *Table) sort() {
	slices.SortStableFunc(t.rows, func(a, b tableRow) int { return cmp.Compare(a.threshold, b.threshold) })
}
