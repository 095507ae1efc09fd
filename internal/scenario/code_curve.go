package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/codefile"
	"github.com/shortq/shortq/link"
)

// Under fading or with HARQ, a real code is received at many SNRs. Its rows then serve as one curve.

// NeedsCodeCurve reports whether some point has fading or HARQ, given that the scenario has a code file.
func (s *Scenario) NeedsCodeCurve() bool {
	return slices.ContainsFunc(slices.Concat(s.Values("channel"), s.Values("harq")), func(p Point) bool { return p.Channel != "" || p.HARQ != "" })
}

// CurveOf joins the rows of one blocklength and payload. It also returns the rows whose rates it has raised.
func (c *Code) CurveOf(size codefile.Code) (curve link.ErrorCurve, raised []codefile.Row, err error) {
	return curveThrough(c.sortedRowsOf(size))
}

func (c *Code) sortedRowsOf(size codefile.Code) []codefile.Row {
	return slices.SortedFunc(slices.Values(c.RowsOf(size)), func(a, b codefile.Row) int { return cmp.Compare(a.SNR, b.SNR) })
}

// curveThrough joins rows with rising SNRs. A weaker signal cannot decode better, so each row
// gets the highest rate of itself and the rows after it.
func curveThrough(rows []codefile.Row) (curve link.ErrorCurve, raised []codefile.Row, err error) {
	snrs, probs, least := make([]float64, len(rows)), make([]float64, len(rows)), 0.0
	for i, r := range slices.Backward(rows) {
		if r.ErrorProb < least {
			raised = append(raised, r)
		}
		least = max(least, r.ErrorProb)
		snrs[i], probs[i] = r.SNR, least
	}
	curve, err = link.NewErrorCurve(snrs, probs, false)
	return curve, raised, err
}

// byCurve returns the error probabilities of the attempts with a code's curve, if they are some cycles of the Doppler frequency apart.
func (c coding) byCurve(curve link.ErrorCurve, apart float64) ([]float64, error) {
	attempts, snr := int(min(c.attempts, math.MaxInt32)), c.SNR
	if c.HARQ == "" {
		attempts = 1
	}
	if snrs, _ := c.CodeCurve.Rows(); c.Channel == "" && len(snrs) > 0 && snrs[0]-snr <= codefile.MostSlack {
		snr = max(snr, snrs[0]) // the SNR selects the lowest row, and is not below it
	}
	return channel.CurveErrorProbs(c.Channel.Model(), curve, snr, apart, attempts)
}
