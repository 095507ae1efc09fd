package formula

import (
	"math"

	"github.com/shortq/shortq/internal/scenario"
)

// A register is the index of a step, and so of its value.
type register int

const argumentRegister register = 0

// A step computes one value: an operation on earlier ones, a key, or else a constant.
type step struct {
	operation *operation
	a, b      register
	key       *scenario.Key
	constant  float64
	varies    bool // with the argument
}

// A Function is a formula at one point. It is not safe for concurrent use.
type Function struct {
	// The first run is the true one. The others round differently; see [Function.Real].
	runs [1 + trials]run
}

const trials = 4

// A run is the registers of one evaluation.
type run struct {
	*Formula
	values  []wide
	varying []register
	trial   float64
}

// At gives the formula the values of a point's keys, and works out all that does not
// depend on the argument.
func (f *Formula) At(p scenario.Point) (*Function, error) {
	var function Function
	for trial := range function.runs {
		r := run{Formula: f, values: make([]wide, len(f.steps)), trial: float64(trial)}
		for i, s := range f.steps {
			switch {
			case s.operation != nil && s.varies:
				r.varying = append(r.varying, register(i))
			case s.operation != nil:
				r.compute(register(i))
			case s.key != nil:
				value, err := s.key.InFormula(p)
				if err != nil {
					return nil, err
				}
				r.values[i] = widenReal(value)
			default:
				r.values[i] = widenReal(s.constant)
			}
		}
		function.runs[trial] = r
	}
	return &function, nil
}

// Complex returns the value at a complex argument.
func (f *Function) Complex(argument complex128) complex128 { return f.runs[0].at(argument) }

// Real returns the value at a real argument, or NaN if that is not real, and how far
// rounding may have moved it. A formula such as 1 − (1−x)ⁿ loses all its digits for a
// small x, which is no fault of its theorem. So it is computed a few times more, with
// each inexact result moved by some units in the last place.
func (f *Function) Real(argument float64) (value, noise float64) {
	z := f.runs[0].at(complex(argument, 0))
	for i := range trials {
		if change := math.Abs(real(f.runs[1+i].at(complex(argument, 0)) - z)); !math.IsNaN(change) {
			noise = max(noise, change)
		}
	}
	// Complex roots that come in pairs leave only rounding in the imaginary part.
	if !(math.Abs(imag(z)) <= 1e-9*math.Abs(real(z))+noise) {
		return math.NaN(), 0
	}
	return real(z), noise
}

func (r *run) at(argument complex128) complex128 {
	r.values[argumentRegister] = widen(argument)
	for _, i := range r.varying {
		r.compute(i)
	}
	return r.values[r.result].narrow()
}

func (r *run) compute(i register) {
	s := &r.steps[i]
	a, b := r.values[s.a], r.values[s.b]
	value := s.operation.apply(a, b)
	if r.trial > 0 && !s.operation.exact && (!isWhole(a) || !isWhole(b) || !isWhole(value)) {
		// From −8 to 8 units, scattered so that no two steps cancel in every trial.
		units := math.Round(8 * math.Sin(float64(i)*float64(i)*r.trial))
		value = value.mul(widenReal(1 + units*0x1p-52))
	}
	r.values[i] = value
}

func isWhole(w wide) bool {
	x := real(w.z)
	return w.e == 0 && w.isReal() && x == math.Round(x)
}
