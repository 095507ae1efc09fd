package codefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/link"
)

// A point has the same limits as a scenario's keys.
const (
	maxSNR         = 50
	maxBlocklength = link.MaxBlocklength
	maxInfoBits    = 100_000
	maxCount       = 1e18
	minErrorProb   = 1e-300

	// countSlack allows for a rate and two counts that are each printed with three
	// digits, as AFF3CT prints large counts.
	countSlack = 0.02
)

// A record is a line of data. Its methods report what is wrong with a cell, and
// then return 0.
type record struct {
	header  *header
	line    int
	cells   []string
	written map[quantity]input.Notation
	faults  *input.LineFaults
	spoiled bool
}

func (r *record) text(q quantity) string { return r.header.cell(r.cells, q) }

// at returns the text in a column, or "" if the row ends before it.
func (r *record) at(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r *record) fault(q quantity, problem string) {
	r.faults.Add(r.line, fmt.Sprintf("%s: %s", q, input.Quote(r.text(q))), problem)
	r.spoiled = true
}

func (r *record) decibels(q quantity) float64 {
	const want = "; want -50 to 50 dB"
	text := strings.TrimSpace(strings.TrimSuffix(strings.ToLower(r.text(q)), "db"))
	n, err := input.ParseNumber(strings.Replace(cmp.Or(text, r.text(q)), ",", ".", 1))
	switch {
	case err != nil:
		r.fault(q, err.Error()+want)
	case math.Abs(n.Float()) > maxSNR:
		r.fault(q, "is out of range"+want)
	default:
		return tidy(n.Float())
	}
	return 0
}

// tidy removes floating-point rounding from an SNR, as in 0.30000000000000004. It also
// turns −0 into 0.
func tidy(snr float64) float64 { return math.Round(snr*1e9)/1e9 + 0 }

func (r *record) whole(q quantity, least, most float64) int64 {
	n, err := r.written[q].Parse(r.text(q))
	problem := "is not allowed"
	if err != nil {
		problem = err.Error()
	} else if x := input.Snap(n.Float()); x == math.Round(x) && x >= least && x <= most {
		return int64(x)
	}
	r.fault(q, fmt.Sprintf("%s; want a whole number from %g to %g", problem, least, most))
	return 0
}

// count reads a column that may be absent, or have gaps.
func (r *record) count(q quantity, least float64) (count int64, known bool) {
	if slices.Contains([]string{"", "na", "nan"}, strings.ToLower(r.text(q))) {
		return 0, false
	}
	return r.whole(q, least, maxCount), true
}

// probability returns the record's error rate, and the unit of its last written digit. Nobody
// rounds a rate to a whole number, so 0 and 1 are taken to have one decimal.
func (r *record) probability() (p, unit float64) {
	text, name := r.text(errorProb), bare(r.header.name(errorProb))
	n, err := input.ParseCell(text)
	if err != nil {
		r.fault(errorProb, err.Error()+"; want a probability from 0 to 1")
		return 0, 0
	}
	if (strings.HasSuffix(name, "%") || strings.HasSuffix(name, "percent")) && !strings.HasSuffix(text, "%") {
		n = n.Shifted(-2)
	}
	switch p = n.Float(); {
	case p < 0:
		r.fault(errorProb, "is negative; want a probability, not its logarithm")
	case p > 1:
		r.fault(errorProb, "is above 1; want a probability (a percentage needs its %)")
	case p < minErrorProb && n.Digits > 0:
		r.fault(errorProb, "is too small; want at least 1e-300")
	default:
		return p, math.Pow10(min(n.Place, -1))
	}
	return 0, 0
}

// countedRate returns the error rate of a table that has only counts, and the errors behind it.
func (r *record) countedRate() (p float64, errors int64) {
	errors, frames := r.whole(errorCount, 0, maxCount), r.whole(frameCount, 1, maxCount)
	if !r.spoiled && errors > frames {
		r.fault(errorCount, moreThanFrames)
	}
	if r.spoiled {
		return 0, 0
	}
	return float64(errors) / float64(frames), errors
}

const moreThanFrames = "is more than the frames; want the number of blocks in error, not of bits"

// rate returns the error rate, checked against the counts, and the errors behind it.
func (r *record) rate() (p float64, errors int64) {
	if !r.header.has(errorProb) {
		return r.countedRate()
	}
	p, unit := r.probability()
	errors, hasErrors := r.count(errorCount, 0)
	frames, hasFrames := r.count(frameCount, 1)
	counted := float64(errors) / float64(max(frames, 1))
	switch {
	case r.spoiled:
	case !hasErrors && hasFrames && p > 0:
		return p, max(int64(math.Round(p*float64(frames))), 1)
	case !hasErrors:
		return p, 0
	case errors == 0 && p*float64(frames) <= 1+countSlack:
		return 0, 0 // AFF3CT prints 1/frames as the rate of a row without errors
	case !hasFrames && p > 0:
		return p, errors
	case !hasFrames:
		r.fault(errorProb, "is 0 though the row has errors; save the rate with more digits")
	case errors > frames:
		r.fault(errorCount, moreThanFrames)
	case math.Abs(p-counted) <= countSlack*counted:
		return p, errors
	case math.Abs(p-counted) <= unit/2*(1+countSlack):
		return counted, errors // the rate was saved with too few digits
	default:
		r.fault(errorProb, "is not errors / frames; want counts of blocks that give this rate, or no counts")
	}
	return 0, 0
}
