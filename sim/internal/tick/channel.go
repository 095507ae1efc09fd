package tick

// A channel is good or bad, as in the Gilbert–Elliott model. If the link has no bad state, it
// stays good.
type channel struct {
	bad        bool
	errorProbs []float64 // of a packet's attempts in the good state; the last one repeats
}

func (e *Engine) moveChannel() {
	if !e.random.Switches(e.channel.bad) {
		return
	}
	e.channel.bad = !e.channel.bad
	if e.channel.bad {
		e.note(Bad, 0)
	} else {
		e.note(Good, 0)
	}
}

// errorProb returns the error probability of an attempt that starts now, after some earlier
// attempts for the same packet.
func (e *Engine) errorProb(earlier int64) float64 {
	if e.channel.bad {
		return e.link.BadErrorProb
	}
	probs := e.channel.errorProbs
	return probs[min(earlier, int64(len(probs)-1))]
}
