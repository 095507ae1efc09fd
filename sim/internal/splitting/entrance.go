package splitting

import (
	"slices"

	"github.com/shortq/shortq/sim/internal/integer"
)

// A startState is the state of a link when a unit starts. A tree ends at a typical one, and leaves
// what follows to trees from other entrance states. Those states come from an ordinary run, which
// almost never shows a rare state. So a startState must show every trace that a rare event can leave.
type startState struct {
	measures [measureCount]int64
	bad      bool   // the channel
	key      uint64 // a hash of the whole state
}

// The measures of a startState.
const (
	unitsWaiting = iota
	stepsWaited  // by the unit that starts
	staleness    // the steps from the arrival of the last delivered unit to that of this unit
	stepsQuiet   // since the last arrival that was kept
	longestGap   // before a unit in the buffer
	measureCount
)

func (m *process) stateOf(p *particle) startState {
	newest, longest := p.arrival, int64(0)
	key := mix(mix(mix(integer.Bit(p.bad), p.arrival%m.phaseSteps), p.step-p.arrival), p.arrival-p.lastDelivered)
	for _, arrival := range m.admitted[p.head:p.tail] {
		key, newest, longest = mix(key, arrival-newest), arrival, max(longest, arrival-newest)
	}
	return startState{bad: p.bad, key: key, measures: [...]int64{
		unitsWaiting: int64(p.tail - p.head), stepsWaited: p.step - 1 - p.arrival, staleness: p.arrival - p.lastDelivered,
		stepsQuiet: p.step - newest, longestGap: longest,
	}}
}

// An entranceSet is the typical start states. They are the states of a list or, without a list, the states
// whose measures are within limits.
type entranceSet struct {
	listed      map[uint64]bool
	least, most [measureCount]int64
	good, bad   bool // the states of the channel that they may have
}

func (e *entranceSet) contains(s startState) bool {
	if e.listed != nil {
		return e.listed[s.key]
	}
	for i, measure := range s.measures {
		if measure < e.least[i] || measure > e.most[i] {
			return false
		}
	}
	return s.bad && e.bad || !s.bad && e.good
}

// typicalStates lists the states that recur among some starts, which shuts out every rare state. If
// there are too many states for that, it leaves out a sixteenth of the starts at each end of each
// measure. That keeps more than a third of them.
func typicalStates(starts []savedStart, good, bad bool) entranceSet {
	const recurs = 4
	counts, listed, covered := map[uint64]int{}, map[uint64]bool{}, 0
	for _, s := range starts {
		counts[s.state.key]++
	}
	for key, count := range counts {
		if count >= recurs {
			listed[key], covered = true, covered+count
		}
	}
	if 4*covered >= len(starts) {
		return entranceSet{listed: listed}
	}

	typical := entranceSet{good: good, bad: bad}
	for measure := range measureCount {
		typical.least[measure], typical.most[measure] = quantiles(starts, measure, 16)
	}
	return typical
}

// quantiles returns the first and the last of the values that cut the starts into some equal parts
// by a measure.
func quantiles(starts []savedStart, measure, parts int) (lower, upper int64) {
	values := make([]int64, len(starts))
	for i, s := range starts {
		values[i] = s.state.measures[measure]
	}
	slices.Sort(values)
	return values[len(values)/parts], values[len(values)-1-len(values)/parts]
}
