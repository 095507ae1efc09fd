package channel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/internal/fading"
	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/link"
)

// CurveErrorProbs is [AttemptErrorProbs] with chase combining, for a code that is given by its error curve. Ask for one
// attempt if the receiver does not combine.
//
// On Rayleigh, the attempts are some cycles of the Doppler frequency apart, or +Inf if each has a fade of its own. On any other
// channel, each is received at the SNR itself.
//
// The list ends early once the packet is undecoded with the curve's last value, since no attempt can then help. The
// error wraps errors.ErrUnsupported if that value is above 1e-30 and the attempts have no limit, or if the list would need
// more than 128 entries on Rayleigh or 1,001 elsewhere.
func CurveErrorProbs(c Channel, curve link.ErrorCurve, snrDB, apart float64, maxAttempts int) ([]float64, error) {
	_, rows := curve.Rows()
	if rows == nil || !(math.Abs(snrDB) <= 200 && apart >= 0) || maxAttempts < 0 {
		return nil, fmt.Errorf("%d attempts at %g dB, %g cycles apart: want a curve, -200 to 200 dB, and no negative number", maxAttempts, snrDB, apart)
	}
	floor := rows[len(rows)-1]
	if maxAttempts == 0 && math.Log(floor) > logDeepEnough {
		return nil, fmt.Errorf("the code's error rate ends at %.3g, so chase HARQ never decodes that share of the packets; give max_attempts or a deadline: %w",
			floor, errors.ErrUnsupported)
	}
	errorProb, reach := curve.Func(), mostEntries
	undecoded := func(attempts int) float64 { return errorProb(float64(attempts) * math.Pow(10, snrDB/10)) }
	if c == Rayleigh {
		undecoded, reach = func(attempts int) float64 { return fading.Undecoded(curve, snrDB, apart, attempts) }, fading.MostAttempts
	}
	isAtFloor := func(prob float64) bool { return prob <= floor*(1+1e-9) }
	if (maxAttempts == 0 || maxAttempts > reach) && !isAtFloor(undecoded(reach-1)) {
		return nil, fmt.Errorf("chase HARQ is worked out for up to %d attempts here; limit them with max_attempts: %w", reach, errors.ErrUnsupported)
	}

	var probs []float64
	for before := 1.0; maxAttempts == 0 || len(probs) < maxAttempts; {
		if len(probs) > 0 && isAtFloor(before) {
			if math.Log(floor) > logDeepEnough { // a deeper floor is only where a bound's curve ends
				probs = append(probs, 1)
			}
			break
		}
		now := min(before, undecoded(len(probs)+1))
		if math.IsNaN(now) {
			return nil, fmt.Errorf("the error probability of attempt %d cannot be computed: %w", len(probs)+1, errors.ErrUnsupported)
		}
		probs, before = append(probs, numeric.Round(now/before)), now
	}
	if last := len(probs) - 1; slices.Min(probs) < 1 {
		probs[last] = min(probs[last], almostOne)
	}
	return probs, nil
}
