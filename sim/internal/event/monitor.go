package event

import (
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
)

// A Monitor follows a run. It is told only of what has happened, and learns nothing of what the
// engine has drawn for the future.
type Monitor interface {
	// Start reports a unit's first attempt. An error ends the chunk, and Simulate returns it.
	Start(s *Snapshot) error
	// Deliver reports a delivery.
	Deliver()
	// Fail reports one or more failed attempts, with their channel state and error probability.
	Fail(bad bool, errorProb float64)
	// FalseACK reports an ACK for a packet that the receiver lacks.
	FalseACK()
	// FalseNACK reports one or more further attempts for a packet that the receiver has.
	FalseNACK()
}

// A Snapshot is the state of the link at a unit's first attempt. It is valid only during the call
// that it is passed to. Times are in steps.
type Snapshot struct {
	Step    int64
	Arrival int64   // of the unit
	Bad     bool    // the channel
	Waiting []int64 // the arrivals of the units in a limited buffer, oldest first
	// Counted says that the chunk counts this start, which is then a sample of the steady state.
	Counted bool
	// LastDelivered is the arrival of the last delivered unit, if Counted is set.
	LastDelivered int64
}

// NewMonitoredWorker returns a worker that reports to a monitor. Its samples are those of any other
// worker, but it takes no fast path.
func (e *Engine) NewMonitoredWorker(m Monitor) *Worker {
	w := e.newPlainWorker(collect.Options{})
	r := &reporter{worker: w, monitor: m}
	w.server.observer, w.server.outcomes = r, r
	return w
}

// A reporter stands between a server and its collector and sampler, and tells a monitor what passes.
type reporter struct {
	worker   *Worker
	monitor  Monitor
	snapshot Snapshot
}

func (r *reporter) Start(u model.Unit, step int64, bad bool) {
	server, collector := r.worker.server, r.worker.collector
	collector.Start(u, step, bad)
	if server.err != nil {
		return
	}
	s := &r.snapshot
	s.Step, s.Arrival, s.Bad, s.Waiting = step, u.Arrival, bad, s.Waiting[:0]
	s.LastDelivered, s.Counted = collector.LastDelivered()
	for i := 0; s.Counted && i < server.waiting.size; i++ {
		s.Waiting = append(s.Waiting, server.waiting.at(i).Arrival)
	}
	server.err = r.monitor.Start(s)
}

func (r *reporter) Deliver(u model.Unit, step int64) {
	r.worker.collector.Deliver(u, step)
	r.monitor.Deliver()
}

func (r *reporter) state(step int64) (bad bool, attempts int64) { return r.worker.sampler.state(step) }

func (r *reporter) failures(step int64, errorProb float64, most int64) (count int64, decoded bool) {
	count, decoded = r.worker.sampler.failures(step, errorProb, most)
	if count > 0 || !decoded {
		r.monitor.Fail(r.worker.sampler.isBad, errorProb)
	}
	if !decoded {
		r.monitor.FalseACK()
	}
	return count, decoded
}

func (r *reporter) falseNACKs(step, most int64) int64 {
	count := r.worker.sampler.falseNACKs(step, most)
	if count > 0 {
		r.monitor.FalseNACK()
	}
	return count
}
