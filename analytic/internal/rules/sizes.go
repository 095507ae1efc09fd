package rules

// Periodic bulks may come in two sizes, and then a unit's size follows from its step. A chain with no
// ages must remember the sizes of the waiting units instead. The field large of a state has a bit for
// each, from the oldest on. It is 0 for any other traffic.

// mostSizes is the number of those bits.
const mostSizes = 32

// notingSizes returns a state with the sizes of some new units added behind those that wait. The
// new units follow some earlier ones of the round that starts in this state.
func (b builder[Q]) notingSizes(s state[Q], waiting, earlier, units int32) state[Q] {
	t := &b.traffic
	for unit := int32(0); t.hasTwoSizes() && unit < units; unit++ {
		if t.periodicSize(s.phase, -int64(earlier+unit)) == t.largestSize() {
			s.large |= 1 << (waiting + unit)
		}
	}
	return s
}

// holdingOldest returns a state in which the sender has just taken the oldest waiting unit.
func (b builder[Q]) holdingOldest(s state[Q]) state[Q] {
	if s = b.holdingNew(s, 1); b.traffic.hasTwoSizes() {
		s.sender.packets = int16(b.traffic.largestSize()) - 1 + int16(s.large&1)
		s.large >>= 1
	}
	return s
}
