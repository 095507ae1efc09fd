package claim

import (
	"cmp"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// Values are what a theorem says of one metric at one point, for a figure. A value that it does not give is NaN.
type Values struct {
	Mean float64
	Tail func(threshold int64) float64
	// Thresholds are those of a table's rows, and nil for a formula.
	Thresholds []int64
	// fault is set once a tail is NaN because of a sum or a derivative. It may be nil.
	fault *error
}

// Err returns bad input if Tail has been NaN for a reason that the user must hear of.
func (v Values) Err() error { return *cmp.Or(v.fault, new(error)) }

func onlyMean(mean float64) Values {
	return Values{Mean: mean, Tail: func(int64) float64 { return math.NaN() }}
}

// ValuesAt returns a theorem's values, with its tails up to some last threshold. It needs no run, so the
// point may lie between those of a sweep. Its errors are bad input.
func ValuesAt(t Theorem, p scenario.Point, metric link.Metric, last int64) (Values, error) {
	if s := t.about(p, metric); s != nil {
		return s.values(subject{point: p, metric: metric, stored: []int64{last}})
	}
	return onlyMean(math.NaN()), nil
}

// IsTable reports a theorem that has values only at some points and thresholds.
func IsTable(t Theorem) bool {
	_, isTable := t.(*File)
	return isTable
}

// GivesMean reports a theorem about the mean. Any other is about the tail.
func GivesMean(t Theorem) bool {
	file, isFile := t.(*File)
	_, isFormula := t.(*Mean)
	return isFormula || isFile && file.means != nil
}

// Assumptions says how a theorem was read, where that could be in doubt.
func Assumptions(t Theorem) []string { return t.remarks(nil) }

func (m *Mean) values(s subject) (Values, error) {
	mean, err := m.value(s)
	return onlyMean(mean), err
}

func (m *listedMean) values(subject) (Values, error) { return onlyMean(m.value), nil }

// values has no tail beyond the depth to which the inversion is accurate.
func (g *PGF) values(s subject) (Values, error) {
	claim, err := g.claim(s, reading{})
	return Values{Mean: math.NaN(), Tail: func(threshold int64) float64 {
		if tail := claim.Tail(threshold); tail > 0 {
			return tail
		}
		return math.NaN()
	}}, err
}

// values reads the formula as a test does: at whole steps, and as 1 where it is larger. It has no tail where
// the formula is negative, or mostly rounding.
func (t *Tail) values(s subject) (Values, error) {
	f, err := t.at(s.point)
	if err != nil {
		return Values{}, err
	}
	step, fault := s.point.Step(), new(error)
	tail := func(threshold int64) float64 {
		value, noise := f.Real(float64((threshold + step - 1) / step * step))
		if math.IsNaN(value) && f.Fault() != nil && *fault == nil {
			*fault = t.refuse(s.point, "%s has no value at t = %d: %v", t.name(), threshold, f.Fault())
		}
		if value < 0 || noise > 1e-300 && evidence.IsVague(value, noise) {
			return math.NaN()
		}
		return min(1, value)
	}
	return Values{Mean: math.NaN(), Tail: tail, fault: fault}, nil
}

func (t *Table) values(s subject) (Values, error) {
	var thresholds []int64
	for _, row := range t.rows {
		thresholds = append(thresholds, reading{otherUnit: t.thresholds.unit == framesUnit}.wholeCUs(row.threshold, s.point.Blocklength))
	}
	return Values{Mean: math.NaN(), Thresholds: slices.Compact(slices.Clone(thresholds)), Tail: func(threshold int64) float64 {
		if i, found := slices.BinarySearch(thresholds, threshold); found {
			return min(1, t.rows[i].value)
		}
		return math.NaN()
	}}, nil
}
