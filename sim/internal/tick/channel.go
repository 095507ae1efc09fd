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

// receive returns the probability that the attempt which ends now leaves its packet undecoded, as all before it have.
// Where fades last, that depends on the gain in the attempt's first CU, unless the link is disturbed.
func (s *source) receive(p *process) float64 {
	f := s.fading
	if f == nil || s.disturbance.ErrorProb > 0 {
		return p.errorProb
	}
	snr := f.MeanSNR * s.random.Gain(s.index, s.now-int64(s.link.Blocklength)+1)
	if !f.Chase {
		return f.ErrorProb(snr)
	}
	before := f.ErrorProb(p.snr)
	p.snr += snr
	return f.ErrorProb(p.snr) / before
}
