package sim

import "math"

// tiltService returns the inputs under which a service time s is exp(θs) times
// as likely, up to the constant E[exp(θS)], and the logarithm of that constant.
// Tilted attempts stay geometric and tilted sizes binomial. The logarithm is
// +Inf if there is no such distribution.
func (in inputs) tiltService(theta float64) (tilted inputs, logMGF float64) {
	perAttempt := theta * float64(in.attemptSteps)
	tilted = in
	if tilted.errorProb = math.Exp(math.Log(in.errorProb) + perAttempt); tilted.errorProb >= 1 {
		return in, math.Inf(1)
	}
	perPacket := math.Log1p(-in.errorProb) + perAttempt - math.Log1p(-tilted.errorProb)
	if in.slots == 1 {
		return tilted, perPacket
	}
	tilted.arrivalOdds *= math.Exp(perPacket)
	nonEmpty := func(odds float64) float64 { return math.Expm1(float64(in.slots) * math.Log1p(odds)) }
	return tilted, math.Log(nonEmpty(tilted.arrivalOdds) / nonEmpty(in.arrivalOdds))
}

// tilt is tiltService with gaps shortened by the same θ. It also returns
// ln E[exp(θ(service − gap))].
func (in inputs) tilt(theta float64) (tilted inputs, logService, logStep float64) {
	tilted, logService = in.tiltService(theta)
	tilted.gapRate += theta
	logGap := math.Log(math.Expm1(-in.gapRate)/math.Expm1(-tilted.gapRate)) - theta
	return tilted, logService, logService + logGap
}

// neverQueues reports whether every service takes one step, the least gap.
func (in inputs) neverQueues() bool {
	return in.slots == 1 && in.attemptSteps == 1 && in.errorProb == 0
}

// bestTilt returns the θ > 0 with E[exp(θ(service − gap))] = 1, or a smaller θ
// if a single tilted service would then overshoot a tail of exp(−logDepth). That
// happens in light traffic, where nearly every path would miss every threshold.
func (in inputs) bestTilt(logDepth float64) float64 {
	low, high := 0.0, 700/float64(in.attemptSteps)
	for range 128 {
		theta := (low + high) / 2
		tilted, _, logStep := in.tilt(theta)
		service, _ := tilted.serviceMoments()
		if logStep <= 0 && theta*(service-float64(in.attemptSteps)) <= max(logDepth/2, 4*theta) {
			low = theta
		} else {
			high = theta
		}
	}
	return max(low, 1e-18)
}

// An envelope bounds the weight that one path of the rare engine gives a tail.
// It sets the fixed-point scale that turns weights into a tally's integers, and
// tells validate how much a path that has yet to occur could matter.
type envelope struct {
	least       float64 // the shortest service, in steps
	gapRate     float64
	theta       float64 // the tilt of the walk
	firstWeight float64 // the largest weight of the walk's first service
	lastWeight  float64 // the largest weight of a peak age's last service
	spread      float64 // 1 − exp(−θ·E[tilted service]): how far weights differ
}

func (e *envelope) fields() []*float64 {
	return []*float64{&e.least, &e.gapRate, &e.theta, &e.firstWeight, &e.lastWeight, &e.spread}
}

// resolution is the fixed-point unit as a share of the envelope.
const resolution = 1.0 / (1 << 24)

// certain returns the value that a metric is sure to reach.
func (e *envelope) certain(metric int) float64 {
	return e.least + [...]float64{delayIndex: 0, peakIndex: e.least, ageIndex: 1}[metric]
}

// stratum returns the width of the strata in which long gaps are sampled.
func (e *envelope) stratum() float64 { return math.Ceil(1/e.gapRate) + 1 }

// height returns the envelope at a value, with the walk's and the gap's parts scaled.
func (e *envelope) height(metric int, steps, walkScale, gapScale float64) float64 {
	beyond := steps - e.certain(min(metric, peakIndex)) // the peak's envelope bounds the age too
	walk := walkScale * e.firstWeight * math.Exp(-e.theta*max(0, beyond))
	if metric == delayIndex {
		return walk
	}
	gap := math.Exp(-e.gapRate * (beyond + e.least - 1))
	return e.lastWeight * (gapScale*gap + walk*(1-gap))
}

func (e *envelope) unit(metric int, steps uint64) float64 {
	if float64(steps) <= e.certain(metric) {
		return resolution
	}
	return resolution * max(1e-300, e.height(metric, float64(steps), 1, 1))
}

func (e *envelope) grain(metric int, steps uint64) float64 {
	if float64(steps) <= e.certain(metric) {
		return 0
	}
	// A gap that just reaches the value, in place of one that just misses it,
	// changes the weight by a whole stratum's worth.
	jump := math.Exp(e.gapRate*(e.stratum()-1)) - math.Exp(-e.gapRate)
	return e.height(metric, float64(steps), e.spread, jump)
}

// area sums the envelope over all values beyond the certain one.
func (e *envelope) area(metric int, walkScale float64) float64 {
	walk := walkScale * e.firstWeight / math.Expm1(e.theta)
	if metric == delayIndex {
		return walk
	}
	walk += walkScale * e.firstWeight * (e.certain(peakIndex) - e.certain(metric))
	return e.lastWeight * (walk + 1/math.Expm1(e.gapRate))
}

func (e *envelope) meanUnit(metric int) float64 {
	return resolution * (e.certain(metric) + e.area(metric, 1))
}

func (e *envelope) meanGrain(metric int) float64 { return e.area(metric, e.spread) }

// reach returns a value from which the envelope, and so the tail, is below depth.
func (e *envelope) reach(metric int, depth float64) uint64 {
	beyond := math.Log(e.firstWeight/depth) / e.theta
	if metric == peakIndex {
		beyond = math.Log(2*e.firstWeight*e.lastWeight/depth) / min(e.theta, e.gapRate)
	}
	return uint64(min(e.certain(metric)+beyond+2, 1<<52))
}
