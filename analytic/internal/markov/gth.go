package markov

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A profile says where a matrix of transition probabilities may be other than 0. Column j has the
// moves into state j.
type profile []span

// eachPivot visits the states from the last down to the second. With state k come the states
// before it that k may move to, once all later states are eliminated.
func (p profile) eachPivot(visit func(k int32, targets []int32) bool) {
	endingAt := make([][]int32, len(p))
	for j, column := range p {
		endingAt[column.high-1] = append(endingAt[column.high-1], int32(j))
	}
	var targets []int32
	for k := int32(len(p)) - 1; k > 0; k-- {
		targets = slices.DeleteFunc(append(targets, endingAt[k]...), func(j int32) bool { return j >= k })
		if !visit(k, targets) {
			return
		}
	}
}

// fillIn widens the columns by the entries that elimination will add. It returns the work of
// the elimination, but stops early if that passes a limit or the columns are too long to be held.
func (p profile) fillIn(limit int64) (work int64) {
	const callWork = 16 // a vector operation costs about this much before its first element
	var entries int     // above the diagonal
	p.eachPivot(func(k int32, targets []int32) bool {
		entries += len(targets)
		for _, j := range targets {
			p[j].low = min(p[j].low, p[k].low)
		}
		work += int64(len(targets)) * (callWork + int64(max(0, k-p[k].low)))
		return work <= limit && entries <= mostEntries
	})
	return work
}

// solve returns the stationary law, up to a factor, of an irreducible chain whose columns have
// this profile after fillIn. It overwrites the columns.
//
// This is GTH elimination. Plain Gaussian elimination would take one minus the probability of
// staying as the pivot. GTH adds up the probabilities of leaving instead.
func (p profile) solve(ctx context.Context, columns []vector) ([]float64, error) {
	leaving := make([]float64, len(p))
	first := int32(0) // the states before it have no mass to speak of
	p.eachPivot(func(k int32, targets []int32) bool {
		entry := func(j int32) float64 { return columns[j].values[k-columns[j].low] }
		for _, j := range targets {
			if columns[j].low <= k {
				leaving[k] += entry(j)
			}
		}
		if leaving[k] < Underflow {
			first = k
			return false
		}
		columns[k] = columns[k].below(k).trimmed()
		for _, j := range targets {
			if columns[j].low <= k && entry(j) >= Underflow {
				columns[j].addScaled(entry(j)/leaving[k], columns[k])
			}
		}
		return ctx.Err() == nil
	})

	visits := make([]float64, len(p))
	visits[first] = 1
	for k := first + 1; k < int32(len(p)) && ctx.Err() == nil; k++ {
		if into := columns[k]; len(into.values) > 0 {
			visits[k] = floats.Dot(into.values, visits[into.low:][:len(into.values)]) / leaving[k]
		}
		if visits[k] > 1e100 { // in an overloaded queue the visits grow past the range of a float64
			floats.Scale(1/visits[k], visits[first:k+1])
			for visits[first] < 1e-250 {
				visits[first], first = 0, first+1
			}
		}
	}
	return visits, ctx.Err()
}
