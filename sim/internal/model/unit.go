package model

// A Unit is what is admitted, dropped and observed: a packet, or in sync mode a bulk of packets.
type Unit struct {
	Source  int   // from 0
	Index   int64 // among all the units that its source has offered, from 0
	Arrival int64 // the step in which the unit formed
	Packets int64
}

// An Observer is told by an engine what becomes of the units. A unit whose delivery is never
// reported is lost.
type Observer interface {
	// Start reports a unit's first attempt, and the channel's state in the first CU of that attempt.
	Start(u Unit, step int64, bad bool)
	// Deliver reports that the receiver has decoded every packet of a unit. The step includes the
	// propagation delay.
	Deliver(u Unit, step int64)
}

// A FateObserver is told the fate of every unit: one call of either Deliver or Lose.
type FateObserver interface {
	Observer
	Lose(u Unit)
	// StartAlone follows Start if the link has one source and no other unit, and no later one has been offered.
	// arrived counts all the packets so far.
	StartAlone(u Unit, step int64, bad bool, arrived int64)
}
