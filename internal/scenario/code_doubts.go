package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/codefile"
	"github.com/shortq/shortq/internal/prose"
)

// A table does not determine a code's curve. Each doubt about the curve gives another one that the table allows
// as well. A doubt gets a warning if that other curve would move a result by more than a twentieth.

const noticeableFactor = 1.05

// A doubt takes a code's rows, by rising SNR. It returns the rows of the other curve, and what is doubtful, or "" if nothing is.
type doubt func(rows []codefile.Row) (other []codefile.Row, reason string)

var doubts = []doubt{belowLowestRow, aboveHighestRow, betweenDistantRows, atRowsWithFewErrors}

// stepWidth is the dB over which another curve makes a step.
const stepWidth = 1e-6

func belowLowestRow(rows []codefile.Row) ([]codefile.Row, string) {
	const lowestSNR = -200
	first := rows[0]
	return slices.Insert(rows, 0, codefile.Row{SNR: lowestSNR, ErrorProb: first.ErrorProb}),
		fmt.Sprintf("its lowest row has %.3g at %.4g dB, and below that the error rate is taken as 1", first.ErrorProb, first.SNR)
}

func aboveHighestRow(rows []codefile.Row) ([]codefile.Row, string) {
	last := rows[len(rows)-1]
	return append(rows, codefile.Row{SNR: last.SNR + stepWidth, ErrorProb: 1e-300}),
		fmt.Sprintf("its highest row that saw an error has %.3g at %.4g dB, and above that the error rate is taken to stay there", last.ErrorProb, last.SNR)
}

func betweenDistantRows(rows []codefile.Row) (other []codefile.Row, reason string) {
	const widestGap = 2.05 // dB, which is about the width of a short code's waterfall
	for i, r := range rows {
		if i > 0 && (codefile.AreTooFarApart(rows[i-1], r) || r.SNR-rows[i-1].SNR > widestGap && r.ErrorProb < rows[i-1].ErrorProb) {
			other = append(other, codefile.Row{SNR: r.SNR - stepWidth, ErrorProb: rows[i-1].ErrorProb})
			reason = cmp.Or(reason, fmt.Sprintf("some rows are too far apart for more than a rough curve, first those at %.4g and %.4g dB", rows[i-1].SNR, r.SNR))
		}
		other = append(other, r)
	}
	return other, reason
}

func atRowsWithFewErrors(rows []codefile.Row) (_ []codefile.Row, reason string) {
	fewest := int64(math.MaxInt64)
	for i, r := range rows {
		if !r.HasFewErrors() {
			continue
		}
		rows[i].ErrorProb = min(1, r.UpperLimit())
		if r.Errors < fewest {
			fewest, reason = r.Errors, fmt.Sprintf("some rates rest on few errors, such as that at %.4g dB on %s", r.SNR, prose.Count(int(r.Errors), "error"))
		}
	}
	return rows, reason
}

// An effect is what a doubt does to the probability that some attempts all fail at a point.
type effect struct {
	point    Point
	reason   string
	attempts int
	factor   float64 // at least 1
	isHigh   bool    // the probability may be too high, and not too low
}

// retries are the attempts of a packet, as the fading meets them.
type retries struct {
	limit       int64 // of the attempts, or 0 for none
	cyclesApart float64
}

// retriesEvery returns those of a packet whose attempts are some CUs apart.
func (p Point) retriesEvery(cus float64) retries {
	limit := p.AttemptLimit()
	if p.Deadline > 0 {
		limit = min(limit, int64(float64(p.Deadline)/cus)+1)
	}
	return retries{limit, p.cyclesIn(cus)}
}

// codeWarnings returns a warning for each doubt about a code's curve that matters at some of the points. It names the point at which it matters most.
func (s *Scenario) codeWarnings(points []Point) (warnings []string) {
	worst, affected := make([]effect, len(doubts)), make([]int, len(doubts))
	type radio struct {
		coding
		retries
	}
	known := map[radio][]effect{}
	effectsAt := func(p Point, spacing float64) []effect {
		r := radio{codingOf(p), p.retriesEvery(spacing)}
		if known[r] == nil {
			known[r] = s.code.effectsAt(p, r.retries)
		}
		return known[r]
	}
	for _, p := range points {
		if !p.usesCodeCurve() {
			continue
		}
		soonest, later := p.attemptSpacings()
		afterWaiting := effectsAt(p, later)
		for i, e := range effectsAt(p, soonest) {
			if afterWaiting[i].factor > e.factor {
				e = afterWaiting[i]
			}
			if e.factor > noticeableFactor {
				affected[i]++
			}
			if e.factor > worst[i].factor {
				worst[i] = e
			}
		}
	}
	for i, e := range worst {
		if affected[i] > 0 {
			warnings = append(warnings, s.describeEffect(e, affected[i]))
		}
	}
	return warnings
}

// effectsAt returns the effect of each doubt.
func (c *Code) effectsAt(p Point, r retries) (effects []effect) {
	rows := c.sortedRowsOf(codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits})
	assumed := p.undecodedWith(rows, r)
	for _, doubt := range doubts {
		otherRows, reason := doubt(slices.Clone(rows))
		e := effect{point: p, reason: reason, factor: 1}
		if reason != "" {
			other := p.undecodedWith(otherRows, retries{int64(len(assumed)), r.cyclesApart})
			for j := range min(len(assumed), len(other)) {
				if factor := max(assumed[j]/other[j], other[j]/assumed[j]); factor > e.factor {
					e.attempts, e.factor, e.isHigh = j+1, factor, assumed[j] > other[j]
				}
			}
		}
		effects = append(effects, e)
	}
	return effects
}

// undecodedWith returns the probability that 1, 2, … attempts all fail, with the curve through some rows. It is empty if that is
// out of reach. Of attempts that are not combined, it counts only the first if they share a fade, and otherwise takes them as independent.
func (p Point) undecodedWith(rows []codefile.Row, r retries) (undecoded []float64) {
	const deepest, sameFade = 1e-9, 0.25
	c, most := codingOf(p), int64(1000)
	if p.Channel != "" {
		most = mostFadingAttempts
	}
	c.attempts = min(cmp.Or(r.limit, most), most)
	if curve, _, err := curveThrough(rows); err == nil {
		undecoded, _ = c.byCurve(curve, r.cyclesApart)
	}
	for j := 1; j < len(undecoded); j++ {
		undecoded[j] *= undecoded[j-1]
	}
	areIndependent := p.HARQ == "" && r.cyclesApart > sameFade
	for j := len(undecoded); areIndependent && j > 0 && j < int(c.attempts) && undecoded[j-1] > deepest; j++ {
		undecoded = append(undecoded, undecoded[j-1]*undecoded[0])
	}
	return undecoded
}

func (s *Scenario) describeEffect(e effect, affected int) string {
	var settings []string
	for _, k := range pointKeys {
		if k.InDecibels || len(s.Values(k.Name)) > 1 && k.DescribesLink() && !k.SelectsModel {
			settings = append(settings, k.PlainLabel(e.point))
		}
	}
	event, direction := "an attempt fails", "too low"
	if e.attempts > 1 {
		event = fmt.Sprintf("%d attempts all fail", e.attempts)
	}
	if e.isHigh {
		direction = "too high"
	}
	if e.factor < 100 {
		direction += fmt.Sprintf(" by a factor of up to %.2g", math.Ceil(10*e.factor)/10)
	} else {
		direction = "far " + direction
	}
	others := ""
	if affected > 1 {
		others = fmt.Sprintf(". That is the worst of %d points", affected)
	}
	return fmt.Sprintf("%s: %s. So at %s, the probability that %s may be %s%s", e.point.CodeFile, e.reason, strings.Join(settings, ", "), event, direction, others)
}
