package campaign

import (
	"math"
	"sync"
	"time"

	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/sim"
)

// A meter keeps the totals behind a run's progress. It gives the time left only if it
// knows, for every unfinished point, both the packets that it lacks and what those cost.
type meter struct {
	mu       sync.Mutex
	progress store.Progress
	deadline time.Time
	// piloted says that a point's first chunks may wait for a pilot run, and that the cost of
	// one point says nothing of another's. Both hold for the rare engine.
	piloted    bool
	added      effort // by this run
	unfinished map[*workLeft]bool
}

// An effort is some packets, and the seconds that a worker took for them.
type effort struct{ packets, seconds float64 }

func (e *effort) add(more effort) {
	e.packets, e.seconds = e.packets+more.packets, e.seconds+more.seconds
}

// A workLeft is what the meter knows of an unfinished point.
type workLeft struct {
	packets  float64 // +Inf if there is no estimate
	measured effort
	// firstResult is when this run's first chunks of the point came in.
	firstResult time.Time
}

func newMeter(plan *store.Plan, workers int, deadline time.Time) *meter {
	return &meter{
		progress: store.Progress{Started: time.Now(), Workers: workers, Work: workOf(plan)},
		deadline: deadline, piloted: plan.Scenario.Engine == sim.Rare, unfinished: map[*workLeft]bool{},
	}
}

// enrol adds a point as it was found.
func (m *meter) enrol(left *workLeft, stored effort, finished bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.progress.Points++
	m.progress.Packets += stored.packets
	if finished {
		m.progress.PointsDone++
		return
	}
	m.unfinished[left] = true
	if !m.piloted {
		left.measured = stored
	}
}

// count adds newly simulated packets, whose job began at some time.
func (m *meter) count(left *workLeft, began time.Time, job effort) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if left.firstResult.IsZero() {
		left.firstResult = time.Now()
	}
	if !m.piloted || began.After(left.firstResult) {
		left.measured.add(job)
	}
	left.packets = max(0, left.packets-job.packets)
	m.added.add(job)
	m.progress.Packets += job.packets
}

// revise replaces the estimate of the packets that a point lacks.
func (m *meter) revise(left *workLeft, packets float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	left.packets = packets
}

func (m *meter) finish(left *workLeft) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.unfinished, left)
	m.progress.PointsDone++
}

// remaining returns the effort that is left. Either part is +Inf if it is not known.
func (m *meter) remaining() (sum effort) {
	for left := range m.unfinished {
		basis, seconds := left.measured, math.Inf(1)
		if basis.packets == 0 && !m.piloted {
			basis = m.added
		}
		if basis.packets > 0 && basis.seconds > 0 {
			seconds = left.packets * basis.seconds / basis.packets
		}
		sum.add(effort{left.packets, seconds})
	}
	return sum
}

func (m *meter) read() store.Progress {
	m.mu.Lock()
	defer m.mu.Unlock()
	p, remaining := m.progress, m.remaining()
	p.Updated = time.Now()
	elapsed := max(1e-9, p.Updated.Sub(p.Started).Seconds())
	p.Rate, p.Share = m.added.packets/elapsed, p.Packets/max(1, p.Packets+remaining.packets)
	if math.IsInf(remaining.packets, 1) {
		p.Share = float64(p.PointsDone) / float64(p.Points)
	}
	busyWorkers := float64(p.Workers)
	if m.added.seconds > 0 && !m.piloted {
		busyWorkers = m.added.seconds / elapsed // the rest of their time goes to loading and saving
	}
	p.SecondsLeft = remaining.seconds / busyWorkers
	if left := max(0, m.deadline.Sub(p.Updated).Seconds()); !m.deadline.IsZero() && left < p.SecondsLeft {
		p.Share, p.SecondsLeft, p.AtMost = elapsed/(elapsed+left), left, true
	}
	switch {
	case p.PointsDone == p.Points:
		p.Share, p.SecondsLeft, p.AtMost = 1, 0, false
	case math.IsInf(p.SecondsLeft, 0) || math.IsNaN(p.SecondsLeft):
		p.SecondsLeft = -1
	}
	return p
}
