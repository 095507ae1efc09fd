package sim

// A mishap is a fault so rare that the event engine will hardly show it. It can leave a state
// that nothing else leads to, though each of its measures is ordinary. So no start is a root
// for some time after one, and the walker that made the mishap sees its consequences out.
//
// Walkers and the event engine must agree on what a mishap is, to the letter. It is an attempt
// that fails, a false ACK, or a second attempt for a decoded packet, where that is rare.
type mishaps struct {
	below         float64 // the chance that makes a fault rare
	inBad, inGood bool    // every failure in this state of the channel is rare
	starts        int     // for which one is remembered, unless the link empties first
}

// mishaps leaves at least three starts in four at ease.
func (p *splitPlan) mishaps() mishaps {
	places, _ := p.link.Buffer.Limit()
	r := &p.regime
	m := mishaps{starts: 4 * int(min(float64(places), r.turnover(p.link))+1)}
	m.below = 1 / (16 * float64(m.starts) * r.meanSize)
	if r.guess.packetsApart*m.below > r.guess.crowd {
		m.inBad, m.inGood = !p.rootsInBad, !p.rootsInGood
	}
	return m
}

func (m *mishaps) isFailure(bad bool, errorProb float64) bool {
	return errorProb < m.below || bad && m.inBad || !bad && m.inGood
}

// unease is the memory of mishaps. Once the link has emptied, only the age can recall one, and
// only until the next delivery. A chunk may therefore begin at ease.
type unease struct {
	starts        int // that are left
	untilDelivery bool
}

func (u *unease) note(m *mishaps, happened bool) {
	if happened {
		u.starts = m.starts
	}
}

// start counts one, and reports whether the link is at ease there.
func (u *unease) start(waited bool) bool {
	if !waited && u.starts > 0 {
		*u = unease{untilDelivery: true}
	}
	calm := *u == unease{}
	u.starts = max(0, u.starts-1)
	return calm
}

// wary is the event engine's luck, watched for mishaps.
type wary struct {
	*dice
	mishaps *mishaps
	unease
}

func (w *wary) failures(step int64, errorProb float64, most int64) (count int64, decoded bool) {
	count, decoded = w.dice.failures(step, errorProb, most)
	w.note(w.mishaps, (count > 0 || !decoded) && w.mishaps.isFailure(w.isBad, errorProb) || !decoded && w.falseACK < w.mishaps.below)
	return count, decoded
}

func (w *wary) falseNACKs(step, most int64) int64 {
	count := w.dice.falseNACKs(step, most)
	w.note(w.mishaps, count > 0 && w.falseNACK < w.mishaps.below)
	return count
}
