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
func (e *Engine) packetArrives() bool {
	if e.link.Period == 0 {
		return e.link.Traffic != link.AtWill && e.random.Arrives()
	}
	due := (e.arrivals.packets + 1) * e.link.Period
	if e.now == due && e.link.Jitter > 0 {
		e.arrivals.jitter = e.random.Jitter(e.link.Jitter)
	}
	return e.now == due+e.arrivals.jitter
}

// makeAtWill returns a new unit, which has arrived in the previous CU.
func (e *Engine) makeAtWill() numberedUnit {
	e.now, e.step = e.now-1, e.step-1 // for the trace
	e.arrive()
	u := e.arrivals.finish(e.step)
	e.now, e.step = e.now+1, e.step+1
	return u
}

// arrive adds a packet to the unit that is forming.
func (e *Engine) arrive() {
	a := &e.arrivals
	a.packets++
	e.note(Arrival, a.packets)
	switch {
	case a.forming.Packets == 0:
		a.forming.Packets, a.forming.first = 1, a.packets
	case e.link.Mode == link.Slotted:
		e.note(Discard, a.packets)
	default:
		a.forming.Packets++
	}
}

// finish returns the unit that formed in a step.
func (a *arrivals) finish(step int64) numberedUnit {
	u := a.forming
	u.Index, u.Arrival = a.units, step
	a.units++
	a.forming = numberedUnit{}
	return u
}
