package tick

// A channel is good or bad, as in the Gilbert–Elliott model. If the link has no bad state, it
// stays good.
type channel struct {
	bad        bool
	errorProbs []float64 // of a packet's attempts in the good state; the last one repeats
}

func (s *source) moveChannel() {
	if !s.random.Switches(s.channel.bad) {
		return
	}
	s.channel.bad = !s.channel.bad
	if s.channel.bad {
		s.note(Bad, 0)
	} else {
		s.note(Good, 0)
	}
}

// errorProb returns the error probability of an attempt that starts now, after some earlier
// attempts for the same packet.
func (s *source) errorProb(earlier int64) float64 {
	if s.channel.bad {
		return s.link.BadErrorProb
	}
	probs := s.channel.errorProbs
	return probs[min(earlier, int64(len(probs)-1))]
}
