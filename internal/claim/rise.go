package claim

// A tail never rises. A claim that does is mostly a CDF or a histogram, so it is refused
// and not tested. A bound may rise, and an approximation as far as its tolerance allows.

// wantTail ends the message on such a claim.
const wantTail = "a tail cannot rise, so want P(X ≥ threshold), not a CDF or a histogram"

// findRise looks among a claim's values, in the order of their thresholds, for one that is
// above an earlier one by more than the slack of both. It returns their indices.
func (t Terms) findRise(count int, at func(i int) (value, slack float64)) (from, to int, found bool) {
	if t.isBound() || t.Tolerance >= 1 {
		return 0, 0, false
	}
	ceiling := 0.0 // the least upper limit that the values so far set on the true tail
	for i := range count {
		value, slack := at(i)
		value = min(value, 1)
		if i > 0 && (value-slack)/(1+t.Tolerance) > ceiling {
			return from, i, true
		}
		if limit := (value + slack) / (1 - t.Tolerance); i == 0 || limit < ceiling {
			from, ceiling = i, limit
		}
	}
	return 0, 0, false
}
