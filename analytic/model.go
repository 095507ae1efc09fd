package analytic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/shortq/shortq/link"
)

// A Model gives the closed forms for one stable link. It is safe for concurrent use.
type Model struct {
	link    link.Link
	general *general
	paper   *paper // nil except for the paper's link, whose own theorems reach deeper tails
}

// New returns the model of a link, or the error of [link.Link.Validate]. For a
// link that has no closed form, the error wraps [errors.ErrUnsupported].
func New(l link.Link) (*Model, error) {
	d, err := disciplineOf(l)
	if err != nil {
		return nil, err
	}
	if err := l.Validate(); err != nil {
		return nil, err
	}
	if d == unbounded && takesOneStep(l) {
		// No unit ever waits, so the size of the buffer does not matter. The forms for
		// one place also hold at a load that rounds to 1.
		d = onePlace
	}
	m := &Model{link: l, general: newGeneral(l, d)}
	if d == isolated {
		single, _ := singleService(l)
		m.general = newGeneral(single, d)
	}
	if l.IsPapers() {
		m.paper = newPaper(l)
	}
	return m, nil
}

func takesOneStep(l link.Link) bool {
	return l.Mode != link.Sync && l.Round() == l.Step() && (l.MaxAttempts == 1 || l.ErrorProb == 0 && l.FalseNACK == 0)
}

func isBounded(l link.Link) bool { return l.Policy != link.FCFS || l.Buffer != link.Buffer{} }

// singleService reports whether a link is periodic, with limits that end every service before
// the next arrival. If so, single is a link with Bernoulli arrivals and the same service,
// whose forms can be used in its place.
func singleService(l link.Link) (single link.Link, ok bool) {
	if l.Period <= 0 || l.Blocklength < 1 || l.FeedbackDelay < 0 {
		return l, false
	}
	attempts := l.AttemptLimit()
	room := max(1, l.Period/l.Step()) * l.Step()
	if l.Buffer == link.Places(0) {
		room -= l.Step() // a unit is dropped even in the last step of a service
	}
	ok = attempts > 0 && attempts <= room/l.Round() && (l.Mode != link.Sync || l.Period >= l.Step())
	if l.Mode == link.Sync {
		l.Mode = link.Slotted // its bulks are single packets
	}
	l.Period, l.ArrivalProb, l.Deadline, l.Policy, l.Buffer, l.MaxAttempts = 0, 0.5, 0, link.FCFS, link.Buffer{}, attempts
	return l, ok
}

// disciplineOf returns a link's queueing discipline. It refuses a link with any field that the
// closed forms do not take into account.
func disciplineOf(l link.Link) (discipline, error) {
	fields := []string{
		"mode", "arrival_prob", "blocklength", "error_prob",
		"policy", "max_attempts", "feedback_delay", "false_ack", "false_nack", "retry_error_probs",
	}
	if single, ok := singleService(l); ok && len(single.Beyond(fields...)) == 0 {
		return isolated, nil
	}
	places, limited := l.Buffer.Limit()
	if places <= 1 {
		fields = append(fields, "buffer")
	}
	switch beyond := l.Beyond(fields...); {
	case len(beyond) > 0:
		return 0, fmt.Errorf("there is no closed form for %s: %w", strings.Join(beyond, ", "), errors.ErrUnsupported)
	case l.Policy == link.Preempt:
		return preemptive, nil
	case l.Policy == link.Replace:
		return replacing, nil
	case !limited:
		return unbounded, nil
	case places == 0:
		return noPlace, nil
	}
	return onePlace, nil
}

// Covers returns nil if the link has a closed form for a metric. Otherwise its error
// says why not, and wraps [errors.ErrUnsupported].
func (m *Model) Covers(metric link.Metric) error { return covers(m.link, metric) }

func covers(l link.Link, metric link.Metric) error {
	d, err := disciplineOf(l)
	switch ages := metric == link.PeakAge || metric == link.Age; {
	case err != nil:
		return err
	case !ages && metric != link.Delay && metric != link.LateOrLost:
		return fmt.Errorf("there is no closed form for the metric %s: %w", metric, errors.ErrUnsupported)
	case ages && d == isolated:
		return fmt.Errorf("there is no closed form for ages with period = %d: %w", l.Period, errors.ErrUnsupported)
	case ages && d == unbounded && l.CanLose():
		return fmt.Errorf("there is no closed form for ages where an unbounded buffer loses units: %w", errors.ErrUnsupported)
	}
	return nil
}

func (m *Model) inPaper(metric link.Metric) bool {
	return m.paper != nil && (metric == link.Delay || metric == link.PeakAge)
}

// Tail returns P(X ≥ threshold). A tail below 1e-300 is returned as 0. The result is NaN for a
// metric with no closed form.
//
// The delay and the peak age of the paper's link are good to a relative 1e-9. Within
// 1e-6 of a load of 1, the rounding of the link's parameters can matter more than that.
//
// Other tails are good to a relative 1e-6, or else NaN. They come from a series with
// a term for each step, up to about two million, and are out of reach where that is
// too short or its terms are too costly: docs/model.md says where.
func (m *Model) Tail(metric link.Metric, threshold int64) float64 {
	return m.TailContext(context.Background(), metric, threshold)
}

// TailContext is [Model.Tail], except that it starts no further expansion of a series once ctx
// has ended. A tail that would need such an expansion is then NaN.
func (m *Model) TailContext(ctx context.Context, metric link.Metric, threshold int64) float64 {
	if metric == link.LateOrLost && !m.link.CanLose() {
		metric = link.Delay
	}
	switch {
	case m.inPaper(metric):
		return m.paper.tail(metric, threshold)
	case m.Covers(metric) != nil:
		return math.NaN()
	}
	return m.general.tail(ctx, metric, ceilDiv(threshold, m.link.Step()))
}

// Mean returns the mean of a metric in CUs: the derivative at 1 of its generating
// function. It is NaN for [link.LateOrLost], for a metric with no closed form, and
// for the ages of a link that delivers under 1e-280 of its units.
func (m *Model) Mean(metric link.Metric) float64 {
	switch {
	case m.inPaper(metric):
		return m.paper.mean(metric)
	case metric == link.LateOrLost || m.Covers(metric) != nil:
		return math.NaN()
	}
	return m.general.mean(metric) * float64(m.link.Step())
}

// Loss returns the share of the units offered that are never delivered.
func (m *Model) Loss() float64 {
	if !m.link.CanLose() {
		return 0
	}
	return m.general.shares().loss
}
