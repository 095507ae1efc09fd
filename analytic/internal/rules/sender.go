package rules

import (
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/link"
)

// A sender is the progress with the unit that is held.
type sender struct {
	attempts int32 // made for the current packet, as far as their number matters
	packets  int16 // that are left, with the current one
	decoded  bool  // the receiver has the current packet
	spoiled  bool  // an earlier packet was lost, so the unit cannot be delivered
}

func (s sender) hasDelivered() bool { return s.packets == 1 && s.decoded && !s.spoiled }

// An outcome is one way for a round to end.
type outcome struct {
	prob     float64
	next     sender
	delivers bool // the attempt completes the unit at the receiver
	releases bool // the sender lets go of the unit
	// delivered says that the unit is delivered, by this attempt or an earlier one.
	delivered bool
}

// arq has the rules of attempts and feedback (automatic repeat request).
type arq struct {
	errorProbs          []float64 // of a packet's attempts in the good state; the last one repeats
	badErrorProb        float64
	falseACK, falseNACK float64
	mostAttempts        int64
}

func newARQ(l link.Link) arq {
	a := arq{errorProbs: l.ErrorProbs(), badErrorProb: l.BadErrorProb, falseACK: l.FalseACK, falseNACK: l.FalseNACK, mostAttempts: unlimited}
	if l.MaxAttempts > 0 {
		a.mostAttempts = l.MaxAttempts
	}
	return a
}

func (a *arq) errorProb(earlierAttempts int32, channel int16) float64 {
	if channel == chain.Bad {
		return a.badErrorProb
	}
	return a.errorProbs[min(int(earlierAttempts), len(a.errorProbs)-1)]
}

// outcomes returns the ways for a round to end: decoded or not, and then with an ACK or a NACK.
// Some have the probability 0.
func (a *arq) outcomes(s sender, channel int16) (all [4]outcome) {
	fails := a.errorProb(s.attempts, channel)
	if s.decoded {
		fails = 0
	}
	all[0], all[1] = a.hear(s, false, fails, a.falseACK, 1-a.falseACK)
	all[2], all[3] = a.hear(s, true, 1-fails, 1-a.falseNACK, a.falseNACK)
	return all
}

// hear returns the two outcomes of an attempt after which the receiver has the packet or lacks it.
func (a *arq) hear(s sender, decoded bool, prob, ack, nack float64) (movesOn, retries outcome) {
	if int64(s.attempts)+1 == a.mostAttempts {
		ack, nack = 1, 0
	}
	after := sender{attempts: s.attempts + 1, packets: s.packets, decoded: decoded, spoiled: s.spoiled}
	if a.mostAttempts == unlimited {
		// Only the error probability depends on the attempts, and a decoded packet has none.
		if after.attempts = min(after.attempts, int32(len(a.errorProbs)-1)); decoded {
			after.attempts = 0
		}
	}
	retries = outcome{prob: prob * nack, next: after, delivered: after.hasDelivered()}
	retries.delivers = retries.delivered && !s.decoded

	movesOn = retries
	movesOn.prob, movesOn.releases, movesOn.next = prob*ack, s.packets == 1, sender{}
	if !movesOn.releases {
		movesOn.next = sender{packets: s.packets - 1, spoiled: s.spoiled || !decoded}
	}
	return movesOn, retries
}

// rareAttempts returns a number of attempts, up to a limit, that a packet exceeds with at most a rare
// probability, and that probability. It returns unlimited if there is no such number.
func (a *arq) rareAttempts(c *chain.Channel, round, limit int64, rare float64) (attempts int64, prob float64) {
	const mostFollowed = 100_000
	// A packet that is not finished, by the channel's state. It starts in both states at once.
	undecoded, decoded := [2]float64{chain.Good: 1}, [2]float64{}
	if c.Bursty {
		undecoded[chain.Bad] = 1
	}
	for earlier := range int32(min(limit, mostFollowed)) {
		if int64(earlier)+1 == a.mostAttempts {
			return a.mostAttempts, 0
		}
		var nextUndecoded, nextDecoded [2]float64
		for from := range int16(2) {
			fails := a.errorProb(earlier, from)
			for to, prob := range c.After(from, round) {
				nextUndecoded[to] += prob * undecoded[from] * fails * (1 - a.falseACK)
				nextDecoded[to] += prob * (undecoded[from]*(1-fails) + decoded[from]) * a.falseNACK
			}
		}
		undecoded, decoded = nextUndecoded, nextDecoded
		if goesOn := undecoded[chain.Good] + undecoded[chain.Bad] + decoded[chain.Good] + decoded[chain.Bad]; goesOn <= rare {
			return int64(earlier) + 1, goesOn
		}
	}
	return unlimited, 0
}

// dropRareLimits stops counting attempts at a number that a packet hardly ever reaches. A retry limit
// or entries of the list beyond that number would only multiply the states. It returns a bound on
// the probability that a packet meets what was dropped.
func (a *arq) dropRareLimits(c *chain.Channel, round int64, rare float64) float64 {
	last := int64(len(a.errorProbs) - 1)
	counted := last
	if a.mostAttempts != unlimited {
		counted = a.mostAttempts - 1
	}
	kept, prob := a.rareAttempts(c, round, counted, rare)
	if kept != unlimited {
		a.mostAttempts = unlimited
	}
	if kept < last {
		a.errorProbs = slices.Concat(a.errorProbs[:kept], a.errorProbs[last:])
	}
	return prob
}

// lossBound returns a bound on the probability that the sender moves on from a packet that the
// receiver lacks, whatever the channel does.
func (a *arq) lossBound(bursty bool) float64 {
	worst := func(earlierAttempts int32) float64 {
		if bursty {
			return max(a.errorProb(earlierAttempts, chain.Good), a.badErrorProb)
		}
		return a.errorProb(earlierAttempts, chain.Good)
	}
	lost, undecoded := 0.0, 1.0
	listed := min(int64(len(a.errorProbs)-1), a.mostAttempts)
	for attempts := range int32(listed) {
		undecoded *= worst(attempts)
		lost, undecoded = lost+undecoded*a.falseACK, undecoded*(1-a.falseACK)
	}
	fails := worst(int32(listed))
	retried := fails * (1 - a.falseACK)
	if a.falseACK > 0 {
		lost += undecoded * fails * a.falseACK / (1 - retried)
	}
	if a.mostAttempts != unlimited {
		lost += undecoded * math.Pow(retried, float64(a.mostAttempts-listed))
	}
	return min(1, lost)
}
