package codefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/shortq/shortq/internal/input"
)

// These say how far, in dB, an SNR may be from a row's SNR and still select that row.
const (
	// baseSlack allows for 3.01 in place of 10 log10(2) = 3.0103.
	baseSlack = 0.0005
	// aff3ctSlack also allows for an Es/N0 that is printed with two decimals.
	aff3ctSlack = 0.005 + baseSlack
	// MostSlack is the larger of the two.
	MostSlack = aff3ctSlack
)

// At returns the row of a code at an SNR in dB. Between two rows it interpolates,
// and beyond the last it refuses. A size that the file has no column for is not
// looked at, and is 0 in the result.
func (t *Table) At(code Code, snr float64) (Row, error) {
	if !t.HasSNR {
		return Row{}, input.Errorf("%s: has no column snr_db, so no SNR can be chosen from it; leave snr_db out, or choose rows with code_where", t.file)
	}
	if !t.HasBlocklength {
		code.Blocklength = 0
	}
	if !t.HasInfoBits {
		code.InfoBits = 0
	}
	curve, ok := t.curves[code]
	if !ok {
		return Row{}, input.Errorf("%s: has no rows for %s; it has %s",
			t.file, code.phrase(), some(t.Codes(), Code.phrase, "; "))
	}
	if first, last := curve[0], curve[len(curve)-1]; !(snr >= first.SNR-t.slack && snr <= last.SNR+t.slack) {
		return Row{}, input.Errorf("%s: snr_db %g is outside the file's rows, and is not extrapolated; %s",
			t.file, snr, usableRange(curve))
	}
	below, above := t.neighbours(curve, snr)
	for _, r := range []Row{below, above} {
		if r.isMeasuredZero() {
			return Row{}, input.Errorf("%s:%d: snr_db %g needs the row at %g dB, which %s; %s",
				t.file, r.Line, snr, r.SNR, sawNoError, usableRange(curve))
		}
	}
	if below.Line == above.Line {
		return below, nil
	}
	r := interpolate(below, above, snr)
	r.Warning = t.warnBetween(r, below, above)
	return r, nil
}

// neighbours returns the rows on either side of an SNR that is within a curve's range. If a
// row is at that SNR, both results are that row.
func (t *Table) neighbours(curve []Row, snr float64) (below, above Row) {
	i, _ := slices.BinarySearchFunc(curve, snr, func(r Row, snr float64) int { return cmp.Compare(r.SNR, snr) })
	below, above = curve[max(i-1, 0)], curve[min(i, len(curve)-1)]
	nearest := above
	if snr-below.SNR < above.SNR-snr {
		nearest = below
	}
	if math.Abs(nearest.SNR-snr) <= t.slack {
		return nearest, nearest
	}
	return below, above
}

// interpolate draws a straight line between two rows on the usual plot, of log ε
// against dB. It rounds to 9 digits, so that the result does not depend on the last
// bit of a platform's logarithm.
func interpolate(below, above Row, snr float64) Row {
	share := (snr - below.SNR) / (above.SNR - below.SNR)
	exact := math.Exp((1-share)*math.Log(below.ErrorProb) + share*math.Log(above.ErrorProb))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(exact, 'g', 9, 64), 64)
	errors := min(below.Errors, above.Errors)
	if errors == 0 {
		errors = max(below.Errors, above.Errors) // the count that is known, if any
	}
	return Row{Code: below.Code, Line: below.Line, SNR: snr, ErrorProb: rounded, Errors: errors, Interpolated: true}
}

func usableRange(curve []Row) string {
	code := curve[0].phrase()
	usable := slices.DeleteFunc(slices.Clone(curve), Row.isMeasuredZero)
	switch len(usable) {
	case 0:
		return fmt.Sprintf("no row for %s saw an error", code)
	case 1:
		return fmt.Sprintf("for %s it has an error rate at %g dB only", code, usable[0].SNR)
	}
	return fmt.Sprintf("for %s it has error rates from %g to %g dB", code, usable[0].SNR, usable[len(usable)-1].SNR)
}
