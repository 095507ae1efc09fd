package splitting

// rareFaults says which faults are rare.
//
// A fault is a failed attempt, a false ACK, or a further attempt for a decoded packet. A rare fault
// is one that the event engine will hardly ever show. It can leave a state that nothing else leads
// to, though each measure of that state is typical. So no start is an entrance state for some time
// after a rare fault, and the particle that had the fault follows its consequences to their end.
//
// Particles and the entrance sampler must agree exactly on which faults are rare. Both go through
// the two note methods.
type rareFaults struct {
	below         float64 // a fault is rare if its probability is below this
	inBad, inGood bool    // every failure in this state of the channel is rare
	starts        int     // the number for which a fault is remembered, unless the link empties first
}

// rareFaults chooses so few faults that at least three starts in four have none to remember.
func (e *Engine) rareFaults() rareFaults {
	places, _ := e.link.Buffer.Limit()
	r := rareFaults{starts: 4 * int(min(float64(places), e.plan.FullBufferWait())+1)}
	r.below = 1 / (16 * float64(r.starts) * e.plan.MeanSize)
	if e.plan.Prior.PacketsPerSojourn*r.below > e.plan.Prior.Overload {
		r.inBad, r.inGood = !e.entersInBad, !e.entersInGood
	}
	return r
}

// note remembers a fault of some probability, if it is rare.
func (r *rareFaults) note(m *faultMemory, prob float64) {
	if prob < r.below {
		m.starts = r.starts
	}
}

// noteFailure remembers a failed attempt, if it is rare.
func (r *rareFaults) noteFailure(m *faultMemory, bad bool, errorProb float64) {
	if errorProb < r.below || bad && r.inBad || !bad && r.inGood {
		m.starts = r.starts
	}
}

// A faultMemory remembers rare faults. Once the link has emptied, only the age can show such a fault,
// and only until the next delivery. A chunk may therefore begin with an empty memory.
type faultMemory struct {
	starts        int // for which the last fault is still remembered
	untilDelivery bool
}

// countStart counts the start of a unit, and reports whether no fault is remembered there.
func (m *faultMemory) countStart(waited bool) bool {
	if !waited && m.starts > 0 {
		*m = faultMemory{untilDelivery: true}
	}
	empty := *m == faultMemory{}
	m.starts = max(0, m.starts-1)
	return empty
}
