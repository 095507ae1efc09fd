package formula

import (
	"math"
	"math/cmplx"
	"slices"
)

// A register is the index of a step, and so of its value.
type register int

const argumentRegister register = 0

// A step computes one value: an operation on earlier ones, a sum or a derivative, a variable, or else a constant.
type step struct {
	operation *operation
	loop      *loop
	operands  []register
	variable  string
	constant  float64
	// depends has a bit for the argument, and one for the variable of each enclosing loop, if the value depends on it.
	depends bits
	// inLoop says that a loop computes the step.
	inLoop bool
}

type bits uint64

const argumentBit bits = 1

// A Function is a formula at one point. It is not safe for concurrent use.
type Function struct {
	*Formula
	values  []noisy
	series  []series   // of the steps that a derivative goes through
	varying []register // with the argument
	// trials is the number of trials under way, and complexTrials the number that [Function.Complex] needs.
	trials, complexTrials int
	terms                 float64 // of sums, so far in this evaluation
	work                  float64 // of sums and derivatives, in all evaluations
	fault                 error
}

// At gives the formula the values of its variables, and works out all that does not
// depend on the argument.
func (f *Formula) At(valueOf func(variable string) (float64, error)) (*Function, error) {
	g := &Function{Formula: f, values: make([]noisy, len(f.steps)), trials: trials, complexTrials: 1}
	for _, s := range f.steps {
		if s.loop != nil && s.loop.order > 0 && g.series == nil {
			g.series = make([]series, len(f.steps))
		}
		if s.loop != nil && s.loop.order > 0 && s.depends != 0 {
			g.complexTrials = trials // a limit takes them all
		}
	}
	for i, s := range f.steps[1:] {
		switch r := register(i + 1); {
		case s.inLoop:
		case s.depends != 0:
			g.varying = append(g.varying, r)
		case s.operands != nil:
			g.compute(r)
		case s.variable != "":
			value, err := valueOf(s.variable)
			if err != nil {
				return nil, err
			}
			g.values[r] = exactly(widenReal(value))
		default:
			g.values[r] = exactly(widenReal(s.constant))
		}
	}
	return g, nil
}

// Uses returns the variables that the formula needs.
func (f *Formula) Uses() (variables []string) {
	for _, s := range f.steps {
		if s.variable != "" && !slices.Contains(variables, s.variable) {
			variables = append(variables, s.variable)
		}
	}
	return variables
}

// Fault says why a sum or a derivative was NaN, or returns nil if none was. Ask only if the result
// is NaN, since a conditional may not have chosen that branch.
func (f *Function) Fault() error { return f.fault }

// Complex returns the value at a complex argument.
func (f *Function) Complex(argument complex128) complex128 {
	return f.at(argument, f.complexTrials)[0].narrow()
}

// Real returns the value at a real argument, or NaN if that is not real, and how far
// rounding may have moved it. A formula such as 1 − (1−x)ⁿ loses all its digits for a
// small x, which is no fault of its theorem.
func (f *Function) Real(argument float64) (value, noise float64) {
	result := f.at(complex(argument, 0), trials)
	z := result[0].narrow()
	for _, trial := range result[1:] {
		if change := math.Abs(real(trial.narrow() - z)); !math.IsNaN(change) {
			noise = max(noise, change)
		}
	}
	// Complex roots that come in pairs leave only rounding in the imaginary part.
	if !(math.Abs(imag(z)) <= 1e-9*math.Abs(real(z))+noise) {
		return math.NaN(), 0
	}
	return real(z), noise
}

func (f *Function) at(argument complex128, trials int) *noisy {
	f.values[argumentRegister], f.trials, f.terms = exactly(widen(argument)), trials, 0
	for _, r := range f.varying {
		f.compute(r)
	}
	return &f.values[f.result]
}

func (f *Function) compute(r register) {
	s := &f.steps[r]
	switch {
	case s.loop != nil && s.loop.order > 0:
		f.values[r] = f.derivative(s, 0).term(0)
		return
	case s.loop != nil:
		f.values[r] = f.sum(r)
		return
	case s.operation == conditional:
		f.values[r] = f.values[f.branch(s)]
		return
	}
	a, b := &f.values[s.operands[0]], &f.values[s.operands[len(s.operands)-1]]
	for trial := range f.trials {
		value := s.operation.apply(a[trial], b[trial])
		if trial > 0 && !s.operation.exact && (!isWhole(a[trial]) || !isWhole(b[trial]) || !isWhole(value)) {
			value = perturb(value, f.salt(r), trial)
		}
		f.values[r][trial] = value
	}
}

// branch returns the operand that a conditional chooses. A condition that is NaN chooses itself.
func (f *Function) branch(s *step) register {
	switch condition := f.values[s.operands[0]][0]; {
	case cmplx.IsNaN(condition.z):
		return s.operands[0]
	case condition.z != 0:
		return s.operands[1]
	}
	return s.operands[2]
}

// salt returns a number that differs from step to step, and from one term of a sum to the next.
func (f *Function) salt(r register) float64 { return float64(r)*float64(r) + f.terms }
