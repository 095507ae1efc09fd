package formula

import (
	"math"
	"math/cmplx"
)

// trials is the number of times that a value is computed, to learn how far rounding may have moved it.
const trials = 5

// A noisy is a value in each trial. The first trial is the true one. In the others, each inexact
// result is moved by some units in the last place. This is known as stochastic arithmetic.
type noisy [trials]wide

func exactly(w wide) (v noisy) {
	for trial := range v {
		v[trial] = w
	}
	return v
}

func notANumber() noisy { return exactly(widenReal(math.NaN())) }

// perturb moves a value by −8 to 8 units, scattered by the salt so that no two moves cancel in every trial.
func perturb(w wide, salt float64, trial int) wide {
	units := math.Round(8 * math.Sin(salt*float64(trial)))
	return w.mul(widenReal(1 + units*0x1p-52))
}

// rounded returns an inexact result as the trials have it.
func (v noisy) rounded(salt float64) noisy {
	for trial := 1; trial < trials; trial++ {
		if !isWhole(v[trial]) {
			v[trial] = perturb(v[trial], salt, trial)
		}
	}
	return v
}

// isWhole reports a whole number that a float holds exactly.
func isWhole(w wide) bool {
	x := real(w.z)
	return w.e == 0 && w.isReal() && x == math.Round(x) && (math.Abs(x) <= 1<<53 || math.IsInf(x, 0))
}

// isRounding reports a value that cannot be told from 0.
func (v noisy) isRounding() bool {
	for _, w := range v[1:] {
		if v[0].z == 0 || cmplx.Abs(w.div(v[0]).narrow()-1) >= 1 {
			return true
		}
	}
	return false
}

func (v noisy) with(op func(a, b wide) wide, u noisy) noisy {
	for trial := range v {
		v[trial] = op(v[trial], u[trial])
	}
	return v
}

func (v noisy) add(u noisy) noisy            { return v.with(wide.add, u) }
func (v noisy) sub(u noisy) noisy            { return v.with(wide.sub, u) }
func (v noisy) mul(u noisy) noisy            { return v.with(wide.mul, u) }
func (v noisy) div(u noisy) noisy            { return v.with(wide.div, u) }
func (v noisy) times(x float64) noisy        { return v.mul(exactly(widenReal(x))) }
func (v noisy) each(f func(wide) wide) noisy { return v.with(func(w, _ wide) wide { return f(w) }, v) }
