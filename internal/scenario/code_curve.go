package scenario

import (
	"cmp"
	"fmt"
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

// CurveOf joins the rows of one blocklength and payload. A stronger signal cannot decode worse, so it raises a
// rate to that of any row at a higher SNR. It returns the rows that it has raised.
func (c *Code) CurveOf(size codefile.Code) (curve link.ErrorCurve, raised []codefile.Row, err error) {
	rows := c.RowsOf(size)
	slices.SortFunc(rows, func(a, b codefile.Row) int { return cmp.Compare(a.SNR, b.SNR) })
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

// byCurve returns the error probabilities of the attempts with a code's curve, if they are some periods of the Doppler frequency apart.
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

// CodeEndWarnings returns a warning on each end of a code's curve, or "" where that end does not matter at the point.
//
// Beyond its rows the curve is as bad as the code can be. An end matters if the best that the code can be there
// would lower the probability that some attempts all fail by over a twentieth.
func (p Point) CodeEndWarnings() (low, high string) {
	if !p.usesCodeCurve() {
		return "", ""
	}
	snrs, probs := p.CodeCurve.Rows()
	first, last := 0, len(snrs)-1
	assumed := p.undecodedWith(snrs, probs)
	warn := func(best []float64, assumption string) string {
		worst, attempts := 1.0, 0
		for j := range min(len(assumed), len(best)) {
			if ratio := assumed[j] / best[j]; ratio > worst {
				worst, attempts = ratio, j+1
			}
		}
		if worst <= 1.05 {
			return ""
		}
		which, by := "an attempt fails", "far too high"
		if attempts > 1 {
			which = fmt.Sprintf("%d attempts all fail", attempts)
		}
		if worst < 100 {
			by = fmt.Sprintf("too high by a factor of up to %.2g", math.Ceil(10*worst)/10)
		}
		return fmt.Sprintf("%s: %s. At snr_db %g, the probability that %s may therefore be %s", p.CodeFile, assumption, p.SNR, which, by)
	}
	const lowest, step, vanishing = -200, 1e-6, 1e-300
	low = warn(p.undecodedWith(slices.Insert(slices.Clone(snrs), 0, lowest), slices.Insert(slices.Clone(probs), 0, probs[first])),
		fmt.Sprintf("its lowest row has %.3g at %.4g dB, and below that the error rate is taken as 1", probs[first], snrs[first]))
	high = warn(p.undecodedWith(append(snrs, snrs[last]+step), append(probs, vanishing)),
		fmt.Sprintf("its highest row has %.3g at %.4g dB, and above that the error rate is taken to stay there", probs[last], snrs[last]))
	return low, high
}

// undecodedWith returns the probability that 1, 2, … attempts all fail, with the curve through some rows. It is empty if that is out of reach.
func (p Point) undecodedWith(snrs, probs []float64) (undecoded []float64) {
	const mostAttempts = 32 // which is enough to show an end, and keeps this quick
	c := codingOf(p)
	c.attempts = min(cmp.Or(c.attempts, mostAttempts), mostAttempts)
	if curve, err := link.NewErrorCurve(snrs, probs, false); err == nil {
		undecoded, _ = c.byCurve(curve, p.periodsApart())
	}
	for j := 1; j < len(undecoded); j++ {
		undecoded[j] *= undecoded[j-1]
	}
	return undecoded
}
