package formula

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
)

// A loop is a sum or a derivative. Either computes a body of steps for values of a variable of its own.
// The operands of a sum are its limits, and that of a derivative is its place.
type loop struct {
	variable, result register
	body             []register // the steps that depend on the variable
	cost             float64    // of the body, in operations
	order            int        // of a derivative; 0 for a sum
}

// maxWork bounds the operations in the sums and derivatives of one function, over all its
// evaluations. That many take a few seconds.
const maxWork = 1e8

// seriesWork is what one step of a derivative costs, in operations.
const seriesWork = 2000

// costOf returns about the time of a step, in operations.
func costOf(s *step) float64 {
	switch op := s.operation; {
	case op == choose:
		return 25
	case op == power || op != nil && op.operands == 1 && !op.exact:
		return 6
	}
	return 2
}

// spend counts the work of computing a loop's body some times, and reports whether that is allowed.
func (f *Function) spend(l *loop, times float64, inSeries bool) bool {
	cost := l.cost * float64(f.trials)
	if inSeries {
		cost = seriesWork * float64(len(l.body)+1)
	}
	work := f.work + times*cost
	if work > maxWork {
		f.fail("its sums and derivatives take more than %.0e operations at one point", maxWork)
		return false
	}
	f.work = work
	return true
}

func (f *Function) fail(format string, args ...any) {
	f.fault = cmp.Or(f.fault, fmt.Errorf(format, args...))
}

// eachTerm computes the body of a sum for each value of its index, while visit returns true. It reports
// false if the sum has no value. Steps that depend on the variable of a derivative, by, are computed as series.
func (f *Function) eachTerm(s *step, by bits, visit func() bool) bool {
	var limits [2]float64
	for i, r := range s.operands {
		z := f.values[r][0].narrow()
		if limits[i] = snap(real(z)); cmplx.IsNaN(z) {
			return false
		} else if imag(z) != 0 || limits[i] != math.Round(limits[i]) {
			f.fail("a limit of its sum is %.9g; want a whole number, as floor and ceil give", real(z))
			return false
		}
	}
	count := max(0, limits[1]-limits[0]+1)
	if !(count <= maxWork) {
		f.fail("its sum has %.3g terms; want at most %.0e operations at one point", count, maxWork)
		return false
	}
	if !f.spend(s.loop, count, by != 0) {
		return false
	}
	for i := range int(count) {
		f.values[s.loop.variable] = exactly(widenReal(limits[0] + float64(i)))
		f.terms++
		if f.run(s.loop.body, by); !visit() {
			return false
		}
	}
	return true
}

func (f *Function) sum(r register) (total noisy) {
	s := &f.steps[r]
	ok := f.eachTerm(s, 0, func() bool {
		for trial := range f.trials {
			total[trial] = total[trial].add(f.values[s.loop.result][trial])
		}
		if f.trials > 1 {
			total = total.rounded(f.salt(r))
		}
		return !cmplx.IsNaN(total[0].z)
	})
	if !ok {
		return notANumber()
	}
	return total
}

// derivative returns the value of a derivative as a series in the variable of an enclosing one, by. That may be 0.
func (f *Function) derivative(s *step, by bits) series {
	l, place := s.loop, f.seriesOf(s.operands[0], by).regular()
	if !f.spend(l, 1, true) {
		return noSeries()
	}
	own, variable := f.steps[l.variable].depends, constantSeries(place.term(0))
	variable.terms[1] = exactly(widen(1))
	f.series[l.variable] = variable
	f.run(l.body, own)
	result := f.seriesOf(l.result, own).regular()
	for range l.order {
		result = result.derivative()
	}
	if z := result.term(0)[0].z; cmplx.IsNaN(z) || cmplx.IsInf(z) {
		f.fail("it has no derivative at %.9g", real(place.term(0)[0].narrow()))
		return noSeries()
	}
	return result.of(place)
}

// run computes some steps. Those that depend on the variable of a derivative, by, are computed as series.
func (f *Function) run(steps []register, by bits) {
	for _, r := range steps {
		if f.steps[r].depends&by == 0 {
			f.compute(r)
		} else {
			f.series[r] = f.expand(r, by)
		}
	}
}

func (f *Function) seriesOf(r register, by bits) series {
	if f.steps[r].depends&by == 0 {
		return constantSeries(f.values[r])
	}
	return f.series[r]
}

func (f *Function) expand(r register, by bits) series {
	s := &f.steps[r]
	switch {
	case s.operation == conditional:
		return f.seriesOf(f.branch(s), by)
	case s.operation != nil:
		return s.operation.expand(f.seriesOf(s.operands[0], by), f.seriesOf(s.operands[len(s.operands)-1], by)).rounded(f.salt(r))
	case s.loop.order > 0:
		return f.derivative(s, by)
	}
	total := constantSeries(noisy{})
	if !f.eachTerm(s, by, func() bool {
		total = total.add(f.seriesOf(s.loop.result, by)).rounded(f.salt(r))
		return true
	}) {
		return noSeries()
	}
	return total
}
