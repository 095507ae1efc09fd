package window

import (
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
)

// A state is all that the future depends on, when a unit starts alone in the link.
type state struct {
	slotPhase, periodPhase int64
	wait, packets          int64 // of the unit
	early                  int64 // the periodic packets that have arrived, less those that are due
	bad                    bool
}

// A clock gives the phases of a link's slot pattern and of its period.
type clock struct {
	stepCUs, period int64
	patternSteps    int64
	horizon         int64 // the step that no run may pass. A chunk adds up the steps of all sources
}

func clockOf(l link.Link) clock {
	return clock{
		stepCUs: l.Step(), period: l.Period, patternSteps: max(1, l.Slot) * int64(shortestPeriod(l.SlotPattern.Values())),
		horizon: model.Horizon / l.Step() / int64(model.Sources(l)),
	}
}

// shortestPeriod returns the slots after which a pattern repeats: 2 for 1,0,1,0.
func shortestPeriod(open []bool) int {
	for period := 1; period < len(open); period++ {
		if len(open)%period == 0 && slices.Equal(open[period:], open[:len(open)-period]) {
			return period
		}
	}
	return len(open)
}

func (c clock) stateOf(u model.Unit, step int64, bad bool, arrived int64) state {
	s := state{slotPhase: step % c.patternSteps, wait: step - u.Arrival, packets: u.Packets, bad: bad}
	if cus := (step - 1) * c.stepCUs; c.period > 0 {
		s.periodPhase, s.early = cus%c.period, arrived-cus/c.period
	}
	return s
}

// unitsPerCycle returns the number of periodic units after which both phases repeat. It is 1 for other traffic.
func (c clock) unitsPerCycle() int64 {
	if c.period == 0 {
		return 1
	}
	pattern := c.patternSteps * c.stepCUs
	common := integer.GCD(pattern, c.period)
	if c.period < c.stepCUs { // every step has a unit
		return c.patternSteps * (c.period / common)
	}
	return pattern / common
}
