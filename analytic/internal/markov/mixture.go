package markov

// Mix returns the law that is each of some laws with a probability in proportion to its weight.
func Mix(laws []*Law, weights []float64) *Law {
	return newLaw(histogram{}, mixture{laws, weights}, 0, 0)
}

// A mixture is a far tail that begins at time 0.
type mixture struct {
	laws    []*Law
	weights []float64
}

func (m mixture) sum(value func(*Law) float64) (total float64) {
	for i, law := range m.laws {
		total += m.weights[i] * value(law)
	}
	return total
}

func (mixture) begins() int64            { return 0 }
func (m mixture) tail(t int64) float64   { return m.sum(func(l *Law) float64 { return l.Tail(t) }) }
func (m mixture) excess(t int64) float64 { return m.sum(func(l *Law) float64 { return l.Excess(t) }) }

func (m mixture) moments() moments {
	return moments{m.sum((*Law).Mean), m.sum(func(l *Law) float64 { return 2*l.MeanTriangular() - l.Mean() })}
}
