package search

import "math"

// Samples are in the order of their positions.
type Samples []Sample

// A Run is some consecutive samples, given by the indices of its first and its last.
type Run struct{ First, Last int }

// Within returns the runs of samples whose values are at most a limit.
func (s Samples) Within(limit float64) (runs []Run) {
	for i := range s {
		switch last := len(runs) - 1; {
		case !(s[i].Value <= limit):
		case last >= 0 && runs[last].Last == i-1:
			runs[last].Last = i
		default:
			runs = append(runs, Run{i, i})
		}
	}
	return runs
}

// Least returns the index of the smallest value, and whether any value is known and finite.
func (s Samples) Least() (index int, found bool) {
	least := math.Inf(1)
	for i := range s {
		if s[i].Value < least {
			index, least, found = i, s[i].Value, true
		}
	}
	return index, found
}

// Lowest returns the runs of samples that have the smallest value, to within rounding errors.
func (s Samples) Lowest() []Run {
	least, found := s.Least()
	if !found {
		return nil
	}
	return s.Within(s[least].Value * (1 + noise))
}
