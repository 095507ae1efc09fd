package link

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Limits of the parameters that [Link.Validate] accepts.
const (
	MinArrivalProb = 1e-9
	MaxBlocklength = 100_000
)

// Validate reports a parameter out of range, parameters that contradict each
// other, or a link with no steady state.
func (l Link) Validate() error {
	if err := cmp.Or(l.checkRanges(), l.Conflict()); err != nil {
		return err
	}
	if err := l.checkKnown(); err != nil {
		return err
	}
	if reason := l.whyNothingIsDelivered(); reason != "" {
		return errors.New("the link never delivers: " + reason)
	}
	if !l.Stable() {
		return fmt.Errorf("the link is unstable: its load is %.6g and must be below 1; %s", l.Load(), l.stabilityLimit()+l.loadCaveat())
	}
	return l.checkDecidable()
}

func (l Link) checkRanges() error {
	errorProbs := l.ErrorProbs()
	last := errorProbs[len(errorProbs)-1]
	switch {
	case l.Mode != Sync && l.Mode != Async && l.Mode != Slotted:
		return fmt.Errorf("mode is %q: want %s, %s or %s", l.Mode, Sync, Async, Slotted)
	case l.Traffic != "" && l.Traffic != AtWill:
		return fmt.Errorf("traffic is %q: want AtWill or none", string(l.Traffic))
	case l.Period == 0 && l.Traffic == "" && l.SourceArrivalProbs == Probs{} && !(l.ArrivalProb >= MinArrivalProb && l.ArrivalProb < 1):
		return fmt.Errorf("arrival probability is %g: want at least %g and below 1", l.ArrivalProb, MinArrivalProb)
	case l.Blocklength < 1 || l.Blocklength > MaxBlocklength:
		return fmt.Errorf("blocklength is %d: want 1 to %d", l.Blocklength, MaxBlocklength)
	case !(last >= 0 && last < 1):
		return fmt.Errorf("error probability is %g: want at least 0 and below 1", last)
	case slices.ContainsFunc(errorProbs, func(p float64) bool { return !(p >= 0 && p <= 1) }):
		return fmt.Errorf("error probabilities are %g: want 0 to 1", errorProbs)
	case !(l.FalseACK >= 0 && l.FalseACK < 1 && l.FalseNACK >= 0 && l.FalseNACK < 1):
		return fmt.Errorf("false ACK and NACK probabilities are %g and %g: want at least 0 and below 1", l.FalseACK, l.FalseNACK)
	case l.Policy != FCFS && l.Policy != Replace && l.Policy != Preempt:
		return fmt.Errorf("policy is %q: want FCFS, Replace or Preempt", string(l.Policy))
	}
	return cmp.Or(
		zeroOrWithin("period", l.Period, 1, 1e9),
		zeroOrWithin("buffer", int64(l.Buffer.places), 0, 1e6),
		zeroOrWithin("deadline", l.Deadline, 1, 1e12),
		zeroOrWithin("max attempts", l.MaxAttempts, 1, 1e12),
		zeroOrWithin("feedback delay", l.FeedbackDelay, 0, 1e9),
		zeroOrWithin("the number of retry error probabilities", int64(len(errorProbs)-1), 0, 1000),
		zeroOrWithin("bad error probability", l.BadErrorProb, 0, 1),
		zeroOrWithin("good time", l.GoodTime, 1, 1e12),
		zeroOrWithin("bad time", l.BadTime, 1, 1e12),
		zeroOrWithin("slot", l.Slot, 1, 1e9),
		zeroOrWithin("the length of the slot pattern", int64(len(l.SlotPattern.digits)), 1, 1000),
		zeroOrWithin("jitter", l.Jitter, 0, 1e9),
		zeroOrWithin("propagation delay", l.PropagationDelay, 0, 1e9),
		zeroOrWithin("age threshold", l.AgeThreshold, 0, 1e12),
		zeroOrWithin("processes", int64(l.Processes), 1, 64),
		l.checkSourceRanges(),
		l.checkFading(),
	)
}

func zeroOrWithin[T int64 | float64](name string, value, low, high T) error {
	if value == 0 || value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("%s is %v: want %v to %v", name, value, low, high)
}

// Conflict reports parameters that make no sense together, named as in a scenario.
func (l Link) Conflict() error {
	switch {
	case l.Period != 0 && l.ArrivalProb != 0:
		return errors.New("packets arrive either by period or by arrival_prob")
	case l.Policy == Preempt && l.Buffer.limited:
		return errors.New("policy preempt has no buffer, because a new unit ends the service of the old one")
	case l.Policy == Replace && l.Buffer.places == 0:
		return errors.New("policy replace needs a buffer of 1 or more places, from which it pushes the oldest unit")
	case (l.GoodTime == 0) != (l.BadTime == 0), l.BadErrorProb != 0 && !l.bursty():
		return errors.New("bad_error_prob, good_time and bad_time go together: give all three or none")
	case l.GoodTime == 1 && l.BadTime == 1:
		return errors.New("with good_time and bad_time both 1 the channel alternates and never forgets how it began; raise either")
	case l.HasDoppler() && (l.bursty() || l.SourceErrorProbs != Probs{}):
		return errors.New("doppler sets the errors of every source, and takes no bad state and no source_error_probs")
	}
	return cmp.Or(l.timingConflict(), l.sourceConflict())
}
