package event

import (
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/random"
)

// A feedbackRule says which words follow those of a packet's attempts, if the last of these attempts is
// not a failure with a NACK. On a link with false ACKs, one word says whether it got one. If it did not,
// then on a link with false NACKs one word says whether it got one of those. That word is left out if
// the sender could make no further attempt.
type feedbackRule struct {
	ackWords, nackWords uint64 // 0 or 1
	words               uint64 // their sum
	falseNACK           uint64 // a Bernoulli threshold
	// A hinted unit takes all these words. So it must have time for a further attempt, if there is a
	// word for a false NACK. spareSteps is that time.
	spareSteps int64
}

func newFeedbackRule(s *sampler, roundSteps int64) feedbackRule {
	ack, nack := integer.Bit(s.FalseACK != 0), integer.Bit(s.FalseNACK != 0)
	return feedbackRule{ack, nack, ack + nack, random.Threshold(s.FalseNACK), int64(nack) * roundSteps}
}

// hasFalseACK reports whether the last of a unit's attempts gets a false ACK.
func (f *fastPath) hasFalseACK(u fastUnit, attempts uint64) bool {
	return f.prefetch.words[u.first+attempts] < f.thresholds.falseACKs[(attempts-1)%mostFastAttempts]
}

// hasFalseNACK reports whether the last of a unit's attempts gets a false NACK, given that it is decoded.
func (f *fastPath) hasFalseNACK(u fastUnit, attempts uint64) bool {
	return f.prefetch.words[u.first+attempts+f.feedback.ackWords] < f.feedback.falseNACK
}
