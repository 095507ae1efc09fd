package link

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Fading is Rayleigh fading that lasts from one attempt to the next, as in Clarke's model. Each source has its own
// complex Gaussian process h, with the power 1 and the autocorrelation J₀(2π·Frequency·lag). An attempt is received at the mean
// SNR times |h|² in its first CU.
type Fading struct {
	Frequency float64    `json:"cycles_per_cu"` // the largest Doppler shift, in cycles per CU
	MeanSNR   float64    `json:"snr_db"`        // in dB
	Curve     ErrorCurve `json:"curve"`
	// Chase says that a packet is undecoded with the curve's value at the sum of its attempts' SNRs. An attempt
	// that collides adds nothing. Without Chase, attempts fail independently, given their SNRs.
	Chase bool `json:"chase"`
}

// String returns the frequency, which is how a scenario names the fading.
func (f Fading) String() string { return fmt.Sprintf("%.6g cycles per CU", f.Frequency) }

// HasDoppler reports whether the link's fades last, which is so if its field Doppler is set.
func (l Link) HasDoppler() bool { return l.Doppler != Fading{} }

// checkFading is checkRanges for the field Doppler.
func (l Link) checkFading() error {
	if !l.HasDoppler() {
		return nil
	}
	f := l.Doppler
	_, probs := f.Curve.Rows()
	slices.Reverse(probs)
	switch {
	case !(f.Frequency > 0 && f.Frequency <= 1):
		return fmt.Errorf("the Doppler frequency is %v: want above 0 and at most 1", f)
	case !(math.Abs(f.MeanSNR) <= 50):
		return fmt.Errorf("the mean SNR is %g dB: want -50 to 50", f.MeanSNR)
	case probs == nil:
		return errors.New("fading needs an error curve")
	case f.Chase && !slices.IsSorted(probs):
		return errors.New("with chase combining, the error curve may not rise with the SNR")
	case f.Chase && probs[0] > 1e-30 && l.AttemptLimit() == 0:
		return fmt.Errorf("with chase combining, a share of %.3g of the packets is never decoded; give max_attempts or a deadline", probs[0])
	case !f.Chase && l.RetryErrorProbs != Probs{}:
		return errors.New("under fading with no chase combining, retries have no error probabilities of their own")
	}
	if mean := f.roughErrorProb(); !(math.Abs(l.ErrorProb/mean-1) < 0.02) {
		return fmt.Errorf("error probability is %g: want the mean of the error curve over the fading, which is about %.3g", l.ErrorProb, mean)
	}
	return nil
}

// roughErrorProb returns the mean error probability of a single attempt, to within a percent.
func (f Fading) roughErrorProb() float64 {
	snrs, probs := f.Curve.Rows()
	errorProb, meanSNR := f.Curve.Func(), math.Pow(10, f.MeanSNR/10)
	from := math.Pow(10, snrs[0]/10) / meanSNR // a gain
	sum := -math.Expm1(-from)
	for i := 1; i < len(snrs); i++ {
		// The midpoint rule, in steps over which neither the curve nor the gain changes by much.
		steps := math.Ceil(8 * max(snrs[i]-snrs[i-1], math.Abs(math.Log(probs[i]/probs[i-1]))))
		ratio := math.Pow(10, (snrs[i]-snrs[i-1])/10/steps)
		for range int(steps) {
			to := from * ratio
			sum += errorProb(meanSNR*(from+to)/2) * math.Exp(-from) * -math.Expm1(from-to)
			from = to
		}
	}
	return sum + probs[len(probs)-1]*math.Exp(-from)
}
