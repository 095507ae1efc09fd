package codefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"github.com/shortq/shortq/internal/prose"
)

const (
	// enoughErrors is where simulations of codes usually stop. It gives a rate to
	// within about 20%, at 95% confidence.
	enoughErrors = 100
	// widestStep is the ratio of two rates beyond which the curve's bend between
	// them is likely to matter more than their noise.
	widestStep = 100
	// noiseSigmas is how many standard errors a difference must exceed to be more than noise.
	noiseSigmas = 3

	sawNoError = "saw no error: a measured 0 is not an error probability of 0"
)

func (t *Table) warnAt(r Row) string {
	if doubt := fewErrors(r.Errors); doubt != "" {
		return fmt.Sprintf("%s:%d: the error rate for %s %s", t.file, r.Line, t.describe(r), doubt)
	}
	return ""
}

func (t *Table) warnBetween(r, below, above Row) string {
	var doubts []string
	if doubt := fewErrors(r.Errors); doubt != "" {
		doubts = append(doubts, "one of which "+doubt)
	}
	if AreTooFarApart(below, above) {
		doubts = append(doubts, fmt.Sprintf("whose rates (%g and %g) are too far apart for more than a rough value",
			below.ErrorProb, above.ErrorProb))
	}
	if doubts == nil {
		return ""
	}
	return fmt.Sprintf("%s:%d: the error rate for %s is interpolated between lines %d and %d, %s",
		t.file, r.Line, t.describe(r), below.Line, above.Line, strings.Join(doubts, ", and "))
}

// AreTooFarApart reports whether a straight line between two rows gives no more than a rough value.
func AreTooFarApart(a, b Row) bool {
	return math.Abs(math.Log(a.ErrorProb)-math.Log(b.ErrorProb)) > math.Log(widestStep)
}

// HasFewErrors reports a rate that is known to rest on too few errors.
func (r Row) HasFewErrors() bool { return fewErrors(r.Errors) != "" }

// fewErrors returns a warning for a rate that rests on too few errors, or else "". The warning
// gives the exact 95% interval of a Poisson mean, whose ends are quantiles of gamma
// distributions. For a high rate that interval is somewhat too wide.
func fewErrors(errors int64) string {
	if errors == 0 || errors >= enoughErrors {
		return ""
	}
	count := float64(errors)
	low, high := mathext.GammaIncRegInv(count, 0.025), mathext.GammaIncRegInv(count+1, 0.975)
	return fmt.Sprintf("rests on only %s, so the true rate may be %.2g to %.2g times it (95%% confidence)",
		prose.Count(int(errors), "error"), low/count, high/count)
}

func (t *Table) warnOfZeros() {
	zeros := slices.DeleteFunc(slices.Clone(t.Rows), func(r Row) bool { return !r.isMeasuredZero() })
	if len(zeros) > 0 {
		t.warn(zeros[0].Line, fmt.Sprintf("the row for %s is left out%s, since it %s",
			t.describe(zeros[0]), likewise(len(zeros)-1), sawNoError))
	}
}

// risesOf returns the pairs of a curve's rows between which the rate rises by more than its
// noise. It compares each row with the earlier row that has the lowest upper limit, since
// comparing neighbours would miss a rise in small steps.
func risesOf(curve []Row) (rises [][2]Row) {
	curve = slices.DeleteFunc(slices.Clone(curve), Row.isMeasuredZero)
	low := 0
	for i, r := range curve {
		if math.Log(r.ErrorProb)-math.Log(curve[low].ErrorProb) > noiseSigmas*math.Hypot(logNoise(curve[low]), logNoise(r)) {
			rises = append(rises, [2]Row{curve[low], r})
		}
		if r.UpperLimit() < curve[low].UpperLimit() {
			low = i
		}
	}
	return rises
}

// UpperLimit returns the highest true error probability that the row's sampling noise allows.
func (r Row) UpperLimit() float64 { return r.ErrorProb * math.Exp(noiseSigmas*logNoise(r)) }

func (t *Table) warnOfRises() {
	var rises [][2]Row
	for _, code := range t.Codes() {
		rises = append(rises, risesOf(t.curves[code])...)
	}
	if len(rises) > 0 {
		low, high := rises[0][0], rises[0][1]
		t.warn(high.Line, fmt.Sprintf(
			"the error rate for %s rises with the SNR beyond its noise, from %g at %g dB to %g at %g dB%s",
			high.phrase(), low.ErrorProb, low.SNR, high.ErrorProb, high.SNR, likewise(len(rises)-1)))
	}
}

// logNoise is the standard error of log ε after e errors, √((1 − ε)/e). A further
// 1/e² keeps it from vanishing at ε = 1, and it is never below the rounding to three
// digits. A row without counts is taken to have the usual number.
func logNoise(r Row) float64 {
	const rounding = 0.005
	errors := float64(cmp.Or(r.Errors, enoughErrors))
	return max(math.Sqrt((1-r.ErrorProb+1/errors)/errors), rounding)
}

func likewise(others int) string {
	if others == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more like it)", others)
}

func (t *Table) warn(line int, text string) {
	t.Warnings = append(t.Warnings, fmt.Sprintf("%s:%d: %s", t.file, line, text))
}
