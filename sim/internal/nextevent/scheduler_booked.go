package nextevent

// booked is a scheduler under which a source knows its next slot as soon as it has a candidate, whatever the
// other sources do. Slots that no source uses then cost nothing.
type booked struct {
	starts minTree // the step of each source's next slot
	// book returns the first step of the slot that a source takes, from a step on.
	book   func(source int, from int64) int64
	picked []int
}

// newTDMA gives the open slots to the sources in turn.
func newTDMA(sources int, s *slots) *booked {
	n := int64(sources)
	return &booked{starts: newMinTree(sources), book: func(source int, from int64) int64 {
		turn := s.openBefore(from)
		return s.startOfOpen(turn + (int64(source)-turn%n+n)%n)
	}}
}

// newALOHA draws the open slots that a source lets pass before it starts. That number is geometric. So a source
// that loses its candidate and gets another may draw it anew.
func newALOHA(e *Engine, accessProb float64) *booked {
	return &booked{starts: newMinTree(len(e.sources)), book: func(source int, from int64) int64 {
		prob := accessProb
		if e.disturbance.AccessProb > 0 {
			prob = e.disturbance.AccessProb
		}
		return e.slots.startOfOpen(e.Choices.NextAccess(source, e.slots.openBefore(from), prob))
	}}
}

func (b *booked) update(s *source, from int64) {
	switch isBooked := b.starts.has(s.index); {
	case s.candidate != none && !isBooked:
		b.starts.set(s.index, b.book(s.index, from))
	case s.candidate == none && isBooked:
		b.starts.set(s.index, never)
	}
}

func (b *booked) firstChance() int64 { return b.starts.least() }

func (b *booked) pick(now int64) []int {
	for b.picked = b.picked[:0]; b.starts.least() == now; {
		source := b.starts.first()
		b.picked = append(b.picked, source)
		b.starts.set(source, never)
	}
	return b.picked
}
