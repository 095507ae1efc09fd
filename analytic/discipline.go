package analytic

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/link"
)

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

var knownMetrics = []link.Metric{link.Delay, link.PeakAge, link.Age, link.LateOrLost}

// covers returns nil if a link has a closed form for a metric.
func covers(l link.Link, metric link.Metric) error {
	d, err := disciplineOf(l)
	if err != nil && slices.Contains(knownMetrics, metric) {
		return err
	}
	return coversMetric(l, d, metric)
}

func coversMetric(l link.Link, d discipline, metric link.Metric) error {
	switch ages := metric == link.PeakAge || metric == link.Age; {
	case !slices.Contains(knownMetrics, metric):
		return fmt.Errorf("there is no closed form for the metric %s: %w", metric, errors.ErrUnsupported)
	case ages && d == isolated:
		return fmt.Errorf("there is no closed form for ages with period = %d: %w", l.Period, errors.ErrUnsupported)
	case ages && d == unbounded && l.CanLose():
		return fmt.Errorf("there is no closed form for ages where an unbounded buffer loses units: %w", errors.ErrUnsupported)
	}
	return nil
}
