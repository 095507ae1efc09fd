package campaign

import (
	"math"
	"sync"
	"time"

	"github.com/shortq/shortq/internal/store"
)

// A meter keeps the totals behind a run's progress.
type meter struct {
	mu       sync.Mutex
	progress store.Progress
	deadline time.Time
	added    float64 // packets, by this run
	lacking  float64 // the sum over the unfinished tasks
}

func newMeter(workers int, work string, deadline time.Time) *meter {
	return &meter{progress: store.Progress{Started: time.Now(), Workers: workers, Work: work}, deadline: deadline}
}

// enrol adds a point as it was found.
func (m *meter) enrol(packets, lacking float64, finished bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.progress.Points++
	m.progress.Packets += packets
	if finished {
		m.progress.PointsDone++
	} else {
		m.lacking += lacking
	}
}

// count adds newly simulated packets.
func (m *meter) count(t *task, packets float64) {
	m.revise(t, max(0, t.lacking-packets), false)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.added += packets
	m.progress.Packets += packets
}

// revise replaces the estimate of what a task lacks.
func (m *meter) revise(t *task, lacking float64, finished bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.lacking += lacking - t.lacking
	t.lacking = lacking
	if finished {
		m.progress.PointsDone++
	}
}

func (m *meter) read() store.Progress {
	m.mu.Lock()
	defer m.mu.Unlock()
	p, lacking := m.progress, max(0, m.lacking)
	p.Updated = time.Now()
	elapsed := max(1e-9, p.Updated.Sub(p.Started).Seconds())
	p.Rate, p.Share, p.SecondsLeft = m.added/elapsed, p.Packets/max(1, p.Packets+lacking), math.Inf(1)
	if p.Rate > 0 {
		p.SecondsLeft = lacking / p.Rate
	}
	if left := max(0, m.deadline.Sub(p.Updated).Seconds()); !m.deadline.IsZero() && left < p.SecondsLeft {
		p.Share, p.SecondsLeft = elapsed/(elapsed+left), left
	}
	switch {
	case p.PointsDone == p.Points:
		p.Share, p.SecondsLeft = 1, 0
	case math.IsInf(p.SecondsLeft, 0):
		p.SecondsLeft = -1
	}
	return p
}
