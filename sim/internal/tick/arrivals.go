package tick

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A numberedUnit is a unit with the number of its first packet, which a trace shows.
type numberedUnit struct {
	model.Unit
	first int64
}

// arrivals gathers the packets of each step into a unit.
type arrivals struct {
	packets, units int64        // so far
	forming        numberedUnit // in the current step
	jitter         int64        // of the periodic packet that is due or comes next
}

// packetArrives reports whether a packet arrives in this CU.
func (s *source) packetArrives() bool {
	if s.link.Period == 0 {
		return s.link.Traffic != link.AtWill && s.random.Arrives(s.index)
	}
	due := (s.arrivals.packets + 1) * s.link.Period
	if s.now == due && s.link.Jitter > 0 {
		s.arrivals.jitter = s.random.Jitter(s.link.Jitter)
	}
	return s.now == due+s.arrivals.jitter
}

// makeAtWill returns a new unit, which has arrived in the previous CU.
func (s *source) makeAtWill() numberedUnit {
	s.now, s.step = s.now-1, s.step-1 // for the trace
	s.arrive()
	u := s.finishUnit()
	s.now, s.step = s.now+1, s.step+1
	return u
}

// arrive adds a packet to the unit that is forming.
func (s *source) arrive() {
	a := &s.arrivals
	a.packets++
	s.note(Arrival, a.packets)
	switch {
	case a.forming.Packets == 0:
		a.forming.Packets, a.forming.first = 1, a.packets
	case s.link.Mode == link.Slotted:
		s.note(Discard, a.packets)
	default:
		a.forming.Packets++
	}
}

// finishUnit returns the unit that has formed in the current step.
func (s *source) finishUnit() numberedUnit {
	a := &s.arrivals
	u := a.forming
	u.Source, u.Index, u.Arrival = s.index, a.units, s.step
	a.units++
	a.forming = numberedUnit{}
	return u
}
