package window

import (
	"math"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A pilot run is too short to meet very rare events. This file allows for those.

// longestEpisode returns the mean CUs of a sojourn in the channel's rarer state, or of a service that has
// come to its last error probability, whichever is longer.
func longestEpisode(l link.Link) float64 {
	probs := highestErrorProbs(l)
	attempts := 1 / (1 - max(probs[len(probs)-1], l.FalseNACK))
	if limit := l.AttemptLimit(); limit > 0 {
		attempts = min(attempts, float64(limit))
	}
	return max(min(sojourns(l)), attempts*float64(l.Round()))
}

// highestErrorProbs returns the error probabilities of the source with the worst channel.
func highestErrorProbs(l link.Link) []float64 {
	l.ErrorProb = slices.Max(append(l.SourceErrorProbs.Values(), l.ErrorProb))
	return l.ErrorProbs()
}

// priorOf returns what intervals assume until a run has seen enough clusters, given the link's memory in fates.
func priorOf(l link.Link, s *stage, memory float64) tally.Prior {
	step, fatesPerDelivery := float64(l.Step()), float64(s.fates)/s.deliveries()
	episode := longestEpisode(l)
	_, bad := sojourns(l)
	if _, limited := l.Buffer.Limit(); l.Load() < 1 && l.Policy != link.Preempt {
		// The backlog of an episode takes longer to clear the higher the load is.
		clearing := 1 / (1 - l.Load())
		if limited || l.Deadline > 0 {
			clearing = min(clearing, 4)
		}
		episode *= clearing
	}
	prior := tally.Prior{
		ClusterSize: plan.PowerOfTwo(max(1, max(memory, episode/s.cusPerFate(l))/fatesPerDelivery)),
		Overload:    rounded(s.series[lossSeries].count / s.deliveries()),
		Wait:        plan.PowerOfTwo(longestEpisode(l) / step), Outage: plan.PowerOfTwo(max(longestEpisode(l), bad) / step),
	}
	packetsPerFate := float64(s.packets) / float64(s.fates)
	if bad > 0 {
		prior.PacketsPerSojourn = rounded(fatesPerSojourn(l, s) * packetsPerFate / countedSources(l))
	}
	if p := faultProb(l, s); !hasRandomArrivals(l) && p > 0 && p < 0.01 {
		prior.PacketsPerDeviation = rounded(packetsPerFate / p)
	}
	return prior
}

// rounded keeps four bits of a number, on which processors that round differently agree.
func rounded(x float64) float64 {
	unit := plan.PowerOfTwo(x) / 16
	return math.Round(x/unit) * unit
}

// faultProb returns about the probability that a unit's service takes another course than the likeliest.
func faultProb(l link.Link, s *stage) float64 {
	if l.HasDoppler() {
		return l.FalseNACK + min(l.ErrorProb, 1-l.ErrorProb, float64(model.Sources(l))/fatesPerSojourn(l, s))
	}
	// The likeliest course goes on to a retry only after an attempt that mostly fails.
	p := l.FalseNACK
	for _, errorProb := range highestErrorProbs(l) {
		if p += min(errorProb, 1-errorProb); errorProb < 0.5 {
			break
		}
	}
	if l.BadTime > 0 {
		p += s.cusPerFate(l) / max(l.GoodTime, l.BadTime)
	}
	return p
}

const (
	// A fault with this probability is common enough for a pilot run to meet it.
	common = 1e-3
	// clearDistance is a difference in tails that neither chance nor the passing effect of common faults explains.
	clearDistance = 50 * common
)

// faultTime returns the fates between two common faults, where nothing else may move a link off its first course.
func faultTime(l link.Link, s *stage) float64 {
	if p := faultProb(l, s); !hasRandomArrivals(l) && p >= common {
		return 1 / p
	}
	return 0
}

// afterRareFaults looks for a link that one rare fault changes for good, or until the next fault. That takes
// traffic with no randomness of its own, and a queue that need not empty. It compares two more pilot runs, one with
// the faults made common and one with next to none.
//
// It returns the link's memory in fates, or 0 if faults leave no such trace. recurs says that the point of
// regeneration is still visited after them.
func afterRareFaults(l link.Link, s *stage, newEngine NewEngine) (memory float64, recurs bool) {
	p := faultProb(l, s)
	if l.ArrivalProb > 0 || !shedsLoad(l) && l.Load() < 1 || p == 0 || p >= common {
		return 0, true
	}
	run := newPilot(withFaultsScaled(l, common/p), newEngine)
	if !run.runUntil(func(s *stage) bool { return s.fates >= longPilot/4 && s.hasSettled() }) {
		return math.Inf(1), false
	}
	recurs = run.last.visits[s.commonest] > 0
	faultless := newPilot(withFaultsScaled(l, min(1, 1e-9/p)), newEngine)
	isChanged := !faultless.runUntil(func(s *stage) bool { return s.fates >= longPilot/4 }) || run.last.distance(faultless.last) > clearDistance
	isBrief := run.last.memory() < 0.1/common // a fault is forgotten long before the next
	if isBrief && !isChanged && (recurs || !s.regenerates()) {
		return 0, true
	}
	return max(run.last.memory(), run.transient(), 1/common) * common / p, recurs
}

// withFaultsScaled returns the link with its rare faults some times as likely, and with short sojourns in the rarer state.
func withFaultsScaled(l link.Link, factor float64) link.Link {
	probs := l.ErrorProbs()
	for i, p := range probs {
		if p < 0.5 {
			probs[i] = p * factor
			break
		}
		probs[i] = 1 - (1-p)*factor
	}
	if len(probs) == 1 && probs[0] < 0.5 {
		probs = append(probs, probs[0])
	}
	l.ErrorProb, l.RetryErrorProbs, l.FalseNACK = probs[0], link.ProbsOf(probs[1:]...), l.FalseNACK*factor
	if usual, rare := &l.GoodTime, &l.BadTime; l.BadTime > 0 {
		if l.BadTime > l.GoodTime {
			usual, rare = rare, usual
		}
		*usual, *rare = max(2, *usual/factor), min(*rare, 4*float64(l.Round()))
	}
	return l
}
