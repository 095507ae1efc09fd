package splitting

import "github.com/shortq/shortq/sim/internal/integer"

// With periodic arrivals, a limited buffer and units that can be lost in service, the times of the
// waiting units decide exactly how many failures a long peak age takes. One step can make a state a
// hundred times as important as its neighbour, so no coarse bin is safe. But periodic arrivals leave few
// states. Each state therefore gets a bin of its own, unless the aggregated chain fills up.

// phaseParts of a frame are told apart. That is every CU of a frame up to this length.
const phaseParts = 32

// wantsWholeStates reports whether the pilot run should try a bin for each state.
func (a *aggregation) wantsWholeStates(r *rules) bool { return r.isPeriodic && r.tags && a.heldMayFail }

// wholeStateOf returns the key of the bin that holds only a particle's state. Times count from the
// current step.
func (m *process) wholeStateOf(p *particle) uint64 {
	key := uint64(p.decision)<<2 | integer.Bit(p.tagged > 0)<<1 | integer.Bit(p.bad)
	key = mix(mix(key, m.periodic.After(p.drawnUpTo)-p.step), m.periodic.Phase(p.drawnUpTo, phaseParts))
	key = mix(key, p.step-p.lastDelivered)
	if p.holds {
		key = mix(mix(key, m.senderBin(p)), p.step-p.arrival)
	}
	if p.tagged > 0 {
		key = mix(key, int64(p.tagged-p.head))
	}
	for _, arrival := range m.admitted[p.head:p.tail] {
		key = mix(key, p.step-arrival)
	}
	return key
}
