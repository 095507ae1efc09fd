package importance

// A Pair has a number for each outcome of a binary decision.
type Pair struct{ No, Yes float64 }

const (
	// window is the factor by which a weight may stray from its ideal before the particle is split or
	// faces roulette. Each such correction adds variance of its own.
	window = 2
	// mostCopies come of one outcome. They can be split again at the next decision.
	mostCopies = 64
)

// Copies are the particles that go on with one outcome.
type Copies struct {
	Count  int
	Weight float64 // of each
}

// Limits say how far to act on an importance function that may be wrong.
type Limits struct {
	// Damping is the share of the copies that the function asks for that are made.
	Damping float64
	// LeastSurvival is the least probability to survive the roulette at one decision. A particle that
	// the function underrates then has some time to reach a bin of more importance.
	LeastSurvival float64
}

// Branch decides what becomes of a particle at a decision, given the probability and the importance
// of each outcome. An importance is in particles per unit of weight. uniform is in [0, 1).
func Branch(weight float64, prob, importance Pair, uniform float64, limits Limits) (no, yes Copies) {
	mass := Pair{weight * prob.No, weight * prob.Yes}
	mean := Pair{min(mass.No*importance.No, mostCopies), min(mass.Yes*importance.Yes, mostCopies)}
	wanted, all := mean.No+mean.Yes, 1.0
	if wanted <= 1.0/window {
		all = max(wanted, limits.LeastSurvival)
	} else if wanted*limits.Damping >= window {
		all = wanted * limits.Damping
	}
	mean = Pair{mean.No * (all / wanted), mean.Yes * (all / wanted)}

	// One uniform number serves both outcomes, so that the total varies as little as it can. The rarer
	// outcome is rounded first, or its mean might be lost in the sum.
	no.Weight, yes.Weight = mass.No/mean.No, mass.Yes/mean.Yes
	if mean.No < mean.Yes {
		no.Count = roundAtRandom(mean.No, uniform)
		yes.Count = roundAtRandom(all, uniform) - no.Count
	} else {
		yes.Count = roundAtRandom(mean.Yes, uniform)
		no.Count = roundAtRandom(all, uniform) - yes.Count
	}
	return no, yes
}

// roundAtRandom rounds x up if uniform is below its fraction, and otherwise down.
func roundAtRandom(x, uniform float64) int {
	whole := int(x)
	if uniform < x-float64(whole) {
		whole++
	}
	return whole
}
