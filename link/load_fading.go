package link

import "math"

// A sender that always has a unit makes its attempts at times that do not depend on the gains. So those attempts meet each
// gain as often as independent ones would, however long the fades last. The bounds in this file rest on that.

// fadingLoads returns two loads that enclose the load of a link whose fades last. A queue with no limit is
// unstable if the lower is 1 or more, and stable if the upper is below 1.
func (l Link) fadingLoads() (lower, upper float64) {
	single := l // with one attempt for each packet
	single.Doppler, single.ErrorProb, single.RetryErrorProbs = Fading{}, 0, Probs{}
	single.FalseACK, single.FalseNACK, single.MaxAttempts = 0, 0, 0
	lower = single.Load()
	upper = lower
	if l.IsShared() {
		upper = single.sharedLoads().bound
	}

	mostAttempts := 1 / l.shareOutside(l.ErrorProb)
	if l.Doppler.Chase {
		mostAttempts = l.mostCombinedAttempts()
	} else if l.MaxAttempts == 0 && l.FalseACK == 0 && !l.sharesFades() {
		lower *= mostAttempts
	}
	if mostAttempts /= 1 - l.FalseNACK; l.MaxAttempts > 0 {
		mostAttempts = min(mostAttempts, float64(l.MaxAttempts))
	}
	return lower, upper * mostAttempts
}

// sharesFades reports that the retries of a source in a fade can take the turns of the others.
func (l Link) sharesFades() bool { return l.Sources > 1 && l.Scheduler != TDMA }

// shareOutside returns the least share of a busy sender's attempts that miss an event, given the event's share of time at each source.
func (l Link) shareOutside(share float64) float64 {
	if l.sharesFades() {
		share *= float64(l.Sources)
	}
	return max(0, 1-share)
}

// mostCombinedAttempts returns a bound on the mean attempts of a packet with chase combining. It counts only the attempts whose SNR
// reaches some level, each as if it were just at that level. It takes the level that gives the least bound.
func (l Link) mostCombinedAttempts() float64 {
	const mostTerms, negligible = 1000, 1e-30
	errorProb, meanSNR := l.Doppler.Curve.Func(), math.Pow(10, l.Doppler.MeanSNR/10)
	limit, least := math.Inf(1), math.Inf(1)
	if l.MaxAttempts > 0 {
		limit = float64(l.MaxAttempts)
	}
	for gain := 4.0; gain > 1e-12; gain *= 0.9 {
		needed, undecoded := 0.0, 1.0
		for counted := 1.0; undecoded > negligible && counted <= limit && needed < least; counted++ {
			if counted > mostTerms {
				needed += undecoded * (limit - mostTerms)
				break
			}
			needed, undecoded = needed+undecoded, errorProb(counted*gain*meanSNR)
		}
		least = min(least, needed/l.shareOutside(-math.Expm1(-gain)))
	}
	return least
}
