package claim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/validate"
)

// A Table is one CCDF that was computed elsewhere.
type Table struct {
	rows     []tableRow // by rising threshold
	rounding rounding
	terms    Terms
	// thresholds has read the rows' thresholds, which are in CUs unless its unit is frames.
	thresholds *thresholdReader
}

// A tableRow is small, because there may be millions.
type tableRow struct {
	threshold, value float64
	line, curve      int32
	digits, place    int16 // of the value, as in input.Number
}

func newRow(line int, curve int32, threshold float64, value input.Number) tableRow {
	const huge = 1e100 // keeps the arithmetic finite
	return tableRow{
		threshold: threshold, value: max(-huge, min(value.Float(), huge)),
		line: int32(line), curve: curve, digits: int16(value.Digits), place: int16(min(value.Place, 0)),
	}
}

func (t *Table) slips() []reading {
	const strict, frames = "is P(X > t), with > in place of ≥", "has its thresholds in frames in place of CUs"
	slips := []reading{{shift: 1, hint: strict}}
	if !t.thresholds.isInCUs() {
		return slips
	}
	slips = append(slips, reading{otherUnit: true, hint: frames}, reading{shift: 1, otherUnit: true, hint: strict + ", and " + frames})
	for _, unit := range input.TimeUnits() {
		if cuTime := t.thresholds.cuTime; cuTime > 0 {
			slips = append(slips, reading{
				cusPerUnit: cusPer(unit.Name, cuTime),
				hint:       fmt.Sprintf("has its thresholds in %s in place of CUs; name their column threshold_%[1]s", unit.Name),
			})
		}
	}
	return slips
}

// judge gives the table every allowance before it fails, and passes it only if all of it
// fits without the doubtful ones.
func (t *Table) judge(s subject, as reading, level float64) (judgement, error) {
	claim := t.claim(s, as)
	if len(claim.Thresholds) == 0 {
		return judgement{}, input.Errorf("--from and --to leave no row of the table for point %d, which goes from %.12g to %.12g %s",
			s.point.Index, t.rows[0].threshold, t.rows[len(t.rows)-1].threshold, t.unit())
	}
	j := t.terms.judgeTails(claim, true, s, level)
	if j.verdict == validate.Fail {
		return j, nil
	}
	as.strict = true
	strict := t.terms.judgeTails(t.claim(s, as), true, s, level)
	if strict.verdict != validate.Fail {
		return strict, nil
	}
	c := compare.Blank(s.point, s.metric, validate.Fail)
	c.Samples, c.Weighted = s.tally.Basis(s.metric).Samples, s.tally.Weighted()
	c.Claimed, c.Result, c.Worst, c.Tolerance = true, strict.result, strict.worst, t.terms.Tolerance
	j.verdict, j.worst, j.doubt = validate.Inconclusive, strict.worst, t.doubt(c.Deviation())
	return j, nil
}

func (t *Table) claim(s subject, as reading) validate.Claim {
	as.otherUnit = as.otherUnit || t.thresholds.unit == framesUnit
	thresholds, rows := make([]int64, 0, len(t.rows)), make([]*tableRow, 0, len(t.rows))
	for i := range t.rows {
		row := &t.rows[i]
		threshold, last := as.wholeCUs(row.threshold, s.point.Blocklength), len(rows)-1
		if last < 0 || thresholds[last] != threshold {
			thresholds, rows = append(thresholds, threshold), append(rows, row)
			continue
		}
		// Fractions can round to one threshold. All their rows must fit, so the one
		// that fits worst stands for them.
		if row.value != rows[last].value {
			low, high, _ := s.curve.Bracket(threshold)
			if simulated := (low + high) / 2; t.misfit(*row, simulated, as) > t.misfit(*rows[last], simulated, as) {
				rows[last] = row
			}
		}
	}
	at := func(threshold int64) tableRow {
		i, _ := slices.BinarySearch(thresholds, threshold)
		return *rows[i]
	}
	return validate.Claim{
		Thresholds: t.terms.among(thresholds),
		Tail:       func(threshold int64) float64 { return max(0, at(threshold).value) },
		Error:      func(threshold int64) float64 { return t.slack(at(threshold), as) },
	}
}

// wholeCUs returns the t for which P(X ≥ t) is what a row at x speaks of. Values
// are whole CUs, so X ≥ x is X ≥ ⌈x⌉, and X > x is X ≥ ⌊x⌋+1.
func (as reading) wholeCUs(x float64, blocklength int) int64 {
	if as.otherUnit {
		x *= float64(blocklength)
	}
	x = input.Snap(min(x*cmp.Or(as.cusPerUnit, 1), 1<<60))
	if as.shift != 0 {
		return int64(math.Floor(x)) + as.shift
	}
	return int64(math.Ceil(x))
}

// unit names the unit of the rows' thresholds.
func (t *Table) unit() string {
	if t.thresholds.unit == framesUnit {
		return framesUnit
	}
	return "CUs"
}

// misfit returns by how much a row misses a tail.
func (t *Table) misfit(row tableRow, tail float64, as reading) float64 {
	switch {
	case t.terms.UpperBound:
		return tail - row.value - t.slack(row, as)
	case t.terms.LowerBound:
		return row.value - tail - t.slack(row, as)
	}
	return math.Abs(tail-row.value) - t.slack(row, as)
}

// doubt explains a claim that fails in the strict reading only.
func (t *Table) doubt(deviation string) string {
	if t.asWritten() && t.rounding.earlier == (precision{}) {
		return "the claim fits only if its values are rounded, and fails as written: " + deviation +
			". Give more digits, such as 0.0100 for exactly 0.01"
	}
	return "the claim fits only if its values are less accurate than their digits, as after 1 − CDF or an earlier rounding: " + deviation +
		". If they are, print fewer digits or leave out such rows; if not, the claim is wrong"
}

// describeEnd continues "from" with where the table runs out of digits, or returns "".
func (t *Table) describeEnd() string {
	strict, coarse := reading{strict: true}, len(t.rows)
	for coarse > 0 && evidence.IsVague(t.rows[coarse-1].value, t.slack(t.rows[coarse-1], strict)) {
		coarse--
	}
	if coarse == len(t.rows) || t.terms.LowerBound {
		return ""
	}
	r := t.rows[coarse]
	return fmt.Sprintf(" %.12g %s on, the table's values are mostly rounding, and show only that the tail is below %.2g.",
		r.threshold, t.unit(), max(0, r.value)+t.slack(r, strict))
}
