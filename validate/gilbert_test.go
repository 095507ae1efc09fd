package validate

import (
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// solveGilbertElliott returns the tails of the delay, by threshold, and the loss of an async
// link with n = 1, Bernoulli arrivals, a Gilbert–Elliott channel and an fcfs buffer. It
// iterates the Markov chain of the units in the link and the channel's state. All its terms
// are positive, so tiny tails keep their digits.
func solveGilbertElliott(l link.Link) (tails []float64, loss float64) {
	places, limited := l.Buffer.Limit()
	if !limited {
		places = 400
	}
	leaves, fails := [2]float64{1 / l.GoodTime, 1 / l.BadTime}, [2]float64{l.ErrorProb, l.BadErrorProb}
	// serve plays the channel and an attempt. It calls back with the units before and after.
	serve := func(law [][2]float64, then func(before, after, state int, prob float64)) {
		for units, states := range law {
			for state := range states {
				prob := states[state]*(1-leaves[state]) + states[1-state]*leaves[1-state]
				then(units, units, state, prob*fails[state])
				then(units, max(0, units-1), state, prob*(1-fails[state]))
			}
		}
	}
	empty := func() [][2]float64 { return make([][2]float64, places+2) }

	law, admitted := empty(), empty()
	law[0] = [2]float64{l.GoodTime / (l.GoodTime + l.BadTime), l.BadTime / (l.GoodTime + l.BadTime)}
	for range 20_000 {
		next := empty()
		admitted, loss = empty(), 0
		serve(law, func(before, after, state int, prob float64) {
			if before == places+1 { // the sender is occupied in this CU, and every place is taken
				next[after][state] += prob
				loss += prob
				return
			}
			next[after][state] += prob * (1 - l.ArrivalProb)
			next[after+1][state] += prob * l.ArrivalProb
			admitted[after+1][state] += prob
		})
		law = next
	}

	// An admitted unit is delivered when it and all those before it have gone.
	for tails = []float64{1}; tails[len(tails)-1] > 1e-20; {
		waiting, next := 0.0, empty()
		admitted[0] = [2]float64{}
		serve(admitted, func(_, after, state int, prob float64) {
			waiting += prob
			next[after][state] += prob
		})
		tails, admitted = append(tails, waiting/(1-loss)), next
	}
	return tails, loss
}

// gilbertElliottClaims returns the results of solveGilbertElliott as claims.
func gilbertElliottClaims(l link.Link) map[link.Metric]Claim {
	tails, loss := solveGilbertElliott(l)
	delay := func(threshold int64) float64 {
		if threshold == testkit.Lost {
			return 0
		}
		return tails[min(threshold, int64(len(tails)-1))]
	}
	mean := 0.0
	for _, tail := range tails[1:] {
		mean += tail
	}
	return map[link.Metric]Claim{
		link.Delay:      {Tail: delay, Mean: mean},
		link.LateOrLost: {Tail: func(threshold int64) float64 { return loss + (1-loss)*delay(threshold) }},
	}
}
