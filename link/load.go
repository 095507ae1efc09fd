package link

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Load returns the offered load ρ: the share of time for which the sender would be
// occupied if no unit were dropped or cut short. With only the first four fields
// set, it is λn/(1−ε). With slots or several processes, it is the traffic over the most that the
// sender can carry. It is NaN for [AtWill], which offers no traffic of its own.
//
// With several sources, it is that of all together, or that of a single source if it is higher. It counts no collisions.
// With Doppler, it is the load that the link would have if each attempt had a fade of its own.
func (l Link) Load() float64 {
	switch {
	case l.IsPapers():
		return l.ArrivalProb * float64(l.Blocklength) / (1 - l.ErrorProb)
	case l.Traffic == AtWill:
		return math.NaN()
	case l.IsShared():
		return l.sharedLoads().nominal
	}
	return l.loadAt(l.attemptSpacing())
}

// loadAt returns the load of a single source whose attempts are some CUs apart while it is busy.
func (l Link) loadAt(spacing float64) float64 {
	holdingTime := l.holdingTimeAt(spacing)
	rate, frame := l.ArrivalProb, float64(l.Step()) // of the packets that are kept
	switch {
	case l.Period > 0 && l.Mode == Slotted && l.Jitter > 0:
		return holdingTime * (1 - l.DiscardedShare()) / float64(l.Period)
	case l.Period > 0 && l.Mode == Slotted:
		return holdingTime / max(frame, float64(l.Period))
	case l.Period > 0:
		return holdingTime / float64(l.Period)
	case l.Mode == Slotted:
		rate = -math.Expm1(frame*math.Log1p(-l.ArrivalProb)) / frame
	}
	return rate * holdingTime
}

// A packet's attempts form a Markov chain. Its state is the sum of a stage and the
// channel's state at the start of the attempt, which is 0 if good and 1 if bad.
const (
	undecoded = 2 * iota
	decoded   // but the sender does not know
	finished
	chainStates
)

// holdingTimeAt returns the mean CUs that a busy source spends on a packet, given the spacing of its attempts. With a bad
// state, it takes a packet's attempts as evenly spaced, which a slot pattern or several processes can make inexact.
func (l Link) holdingTimeAt(spacing float64) float64 {
	return l.meanAttempts(math.Round(spacing*float64(max(1, l.Processes)))) * spacing
}

// meanAttempts returns the mean attempts for a packet, if they are a round of some CUs apart.
func (l Link) meanAttempts(round float64) float64 {
	errorProbs := l.ErrorProbs()
	left := math.Inf(1)
	if l.MaxAttempts != 0 {
		left = float64(l.MaxAttempts)
	} else if !(errorProbs[len(errorProbs)-1] < 1) {
		return math.Inf(1)
	}
	all := stretch{moves: identity(), attempts: mat.NewVecDense(chainStates, nil)}
	for ; len(errorProbs) > 1 && left > 0; errorProbs, left = errorProbs[1:], left-1 {
		all = all.then(l.attempt(errorProbs[0], round))
	}
	// The other attempts are all alike, and are taken in powers of two. No packet
	// outlasts 2⁹⁶ of them.
	power := l.attempt(errorProbs[0], round)
	for range 96 {
		if left == 0 {
			break
		}
		if math.IsInf(left, 1) && power.endsSurely() {
			left = 1
		}
		if math.Mod(left, 2) != 0 {
			all = all.then(power)
		}
		power, left = power.then(power), math.Floor(left/2)
	}

	// The channel's state at the start of a packet is a Markov chain too.
	var toBad, toGood float64
	for _, stage := range []int{undecoded, decoded, finished} {
		toBad += all.moves.At(0, stage+1)
		toGood += all.moves.At(1, stage)
	}
	attempts := all.attempts.AtVec(0)
	if toBad > 0 {
		attempts += (all.attempts.AtVec(1) - attempts) * toBad / (toBad + toGood)
	}
	return attempts
}

// A stretch is some rounds of the chain: where they lead from each state, and the
// mean number of attempts that are made in them.
type stretch struct {
	moves    *mat.Dense
	attempts *mat.VecDense
}

// attempt returns one round, with the given error probability in the good state.
func (l Link) attempt(errorProb, round float64) stretch {
	s := stretch{moves: mat.NewDense(chainStates, chainStates, nil), attempts: mat.NewVecDense(chainStates, nil)}
	for state, fails := range []float64{errorProb, l.BadErrorProb} {
		switches := l.switchProb(state, round)
		move := func(from, to int, prob float64) {
			s.moves.Set(from+state, to+state, prob*(1-switches))
			s.moves.Set(from+state, to+1-state, prob*switches)
		}
		move(undecoded, undecoded, fails*(1-l.FalseACK))
		move(undecoded, decoded, (1-fails)*l.FalseNACK)
		move(undecoded, finished, fails*l.FalseACK+(1-fails)*(1-l.FalseNACK))
		move(decoded, decoded, l.FalseNACK)
		move(decoded, finished, 1-l.FalseNACK)
		s.moves.Set(finished+state, finished+state, 1)
		s.attempts.SetVec(undecoded+state, 1)
		s.attempts.SetVec(decoded+state, 1)
	}
	return s
}

// switchProb returns the probability that the channel is in its other state a round later.
func (l Link) switchProb(state int, round float64) float64 {
	if !l.bursty() {
		return 0
	}
	rates := 1/l.GoodTime + 1/l.BadTime
	forgotten := 1 - math.Pow(1-rates, round)
	if rates < 1 {
		forgotten = -math.Expm1(round * math.Log1p(-rates))
	}
	return forgotten * []float64{l.BadTime, l.GoodTime}[state] / (l.GoodTime + l.BadTime)
}

// then returns one stretch followed by another. Rounding errors would double with
// every squaring; making each row sum to 1 again stops that.
func (s stretch) then(next stretch) stretch {
	both := stretch{moves: new(mat.Dense), attempts: new(mat.VecDense)}
	both.moves.Mul(s.moves, next.moves)
	both.attempts.MulVec(s.moves, next.attempts)
	both.attempts.AddVec(both.attempts, s.attempts)
	for i := range chainStates {
		row := both.moves.RawRowView(i)
		floats.Scale(1/floats.Sum(row), row)
	}
	return both
}

// endsSurely reports that no packet outlasts the stretch, to within rounding.
func (s stretch) endsSurely() bool { return mat.Max(s.moves.Slice(0, finished, 0, finished)) < 1e-20 }

func identity() *mat.Dense {
	m := mat.NewDense(chainStates, chainStates, nil)
	for i := range chainStates {
		m.Set(i, i, 1)
	}
	return m
}
