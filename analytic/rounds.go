package analytic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/link"
)

// rounds are the probabilities that something takes 0, 1, 2, … rounds: the
// coefficients of a service's generating function.
type rounds struct {
	probs []float64
	// dropped is the largest probability that was left out of probs, or +Inf if probs would
	// have been too long.
	dropped float64
}

// A series ends where its terms are negligible compared with its sum. A series of up to
// shortRounds terms is cheap, and goes on until its terms nearly underflow.
const (
	shortRounds, mostRounds = 600, 1 << 14
	negligible, vanishing   = 1e-60, 1e-307
)

func (rounds) constant(x float64) rounds { return rounds{probs: []float64{x}} }

func (a rounds) plus(b rounds) rounds {
	if len(a.probs) < len(b.probs) {
		a, b = b, a
	}
	sum := rounds{slices.Clone(a.probs), max(a.dropped, b.dropped)}
	floats.Add(sum.probs[:len(b.probs)], b.probs)
	return sum
}

func (a rounds) times(b rounds) rounds {
	product := rounds{dropped: max(a.dropped, b.dropped)}
	if len(a.probs) == 0 || len(b.probs) == 0 || math.IsInf(product.dropped, 1) {
		return product
	}
	product.probs = make([]float64, len(a.probs)+len(b.probs)-1)
	for i, prob := range a.probs {
		if prob != 0 {
			floats.AddScaled(product.probs[i:i+len(b.probs)], prob, b.probs)
		}
	}
	return product.trimmed()
}

func (a rounds) trimmed() rounds {
	sum := floats.Sum(a.probs)
	for last := len(a.probs) - 1; last >= 0; last-- {
		if prob := a.probs[last]; prob > vanishing && (last < shortRounds || prob > negligible*sum) {
			break
		}
		a.probs, a.dropped = a.probs[:last], max(a.dropped, a.probs[last])
	}
	if len(a.probs) > mostRounds {
		return rounds{dropped: math.Inf(1)}
	}
	return a
}

// serviceRounds returns the coefficients of [forms.service], by following a packet through its
// attempts. The rounds in received do not count the attempt that delivers the packet.
func serviceRounds(l link.Link) service[rounds] {
	delivered, lost, received := []float64{0}, []float64{0}, []float64(nil)
	errorProbs, undecoded, decoded := l.ErrorProbs(), 1.0, 0.0
	for attempt := int64(1); undecoded+decoded > vanishing && attempt <= 2*mostRounds; attempt++ {
		fails := errorProbs[min(int(attempt), len(errorProbs))-1]
		received = append(received, undecoded*(1-fails))
		undecoded, decoded = undecoded*fails, decoded+undecoded*(1-fails)
		falseACK, trueACK, falseNACK := l.FalseACK, 1-l.FalseNACK, l.FalseNACK
		if attempt == l.MaxAttempts {
			falseACK, trueACK, falseNACK = 1, 1, 0
		}
		delivered, lost = append(delivered, decoded*trueACK), append(lost, undecoded*falseACK)
		undecoded, decoded = undecoded*(1-falseACK), decoded*falseNACK
	}
	series := func(probs []float64) rounds { return rounds{probs, undecoded + decoded}.trimmed() }
	unit := service[rounds]{series(delivered), series(lost), series(received)}
	if l.Mode != link.Sync {
		return unit
	}
	var r rounds
	offered := -math.Expm1(float64(l.Step()) * math.Log1p(-l.ArrivalProb))
	return unit.bulk(l.Step(), r.constant(l.ArrivalProb), r.constant(1-l.ArrivalProb), r.constant(1/offered))
}
