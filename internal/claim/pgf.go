package claim

import (
	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/validate"
)

// A PGF is a generating function in s, which counts steps, and in the keys of a link.
type PGF struct {
	term       term
	upperBound bool
}

// ParsePGF reads an expression as MATLAB or Python would write it.
func ParsePGF(source string, upperBound bool) (*PGF, error) {
	t, err := compile(source)
	return &PGF{t, upperBound}, err
}

func (g *PGF) slips() []reading {
	return []reading{
		{shift: 1, hint: "counts one step too few, as when a tail is taken with > in place of ≥; multiply it by s"},
		{shift: -1, hint: "counts one step too many, as when > and ≥ are mixed up; divide it by s"},
		{otherUnit: true, hint: "has frames and CUs the wrong way round; s must count frames in sync mode and CUs in async mode"},
	}
}

// claim inverts the function for a link. Beyond the depth to which that is
// accurate, it claims only that the tail is no higher than there.
func (g *PGF) claim(s subject, as reading) (validate.Claim, error) {
	l, thresholds := s.point.Link, s.stored
	unit := l.Step()
	if as.otherUnit {
		unit = int64(l.Blocklength) / unit
	}
	stepAt := func(threshold int64) int64 { return max(0, (threshold+unit-1)/unit-as.shift) }
	v := variablesOf(s.point)
	steps := int64(1)
	if len(thresholds) > 0 {
		steps = stepAt(thresholds[len(thresholds)-1])
	}
	inv, err := analytic.Invert(func(s complex128) complex128 {
		v.s = widen(s)
		return g.term(&v).narrow()
	}, int(min(steps, 1<<30)))

	lookUp := func(values []float64, beyond float64) func(int64) float64 {
		return func(threshold int64) float64 {
			if k := stepAt(threshold); k < int64(len(values)) {
				return values[k]
			}
			return beyond
		}
	}
	return validate.Claim{Tail: lookUp(inv.Tails, 0), Error: lookUp(inv.Errors, inv.Beyond), UpperBound: g.upperBound}, err
}
