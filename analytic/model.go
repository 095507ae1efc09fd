package analytic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/analytic/internal/solver"
	"github.com/shortq/shortq/link"
)

// A Model gives the exact values of one stable link. It is safe for concurrent use.
type Model struct {
	link    link.Link
	general *general // nil if the link has no closed form
	paper   *paper   // nil except for the paper's link, whose own theorems reach deeper tails
	solved  *solved  // nil unless the model comes from NewExact
	// lacksAges says that the link only stands in for one whose fades last.
	lacksAges bool
}

// A Method is a way to find exact values.
type Method string

const (
	// ClosedForm evaluates a generating function.
	ClosedForm Method = "closed_form"
	// MarkovChain solves the link's Markov chain.
	MarkovChain Method = "markov_chain"
)

// NewExact is [New] for nearly any link. A metric that has a closed form keeps it. Every other metric
// comes from the link's Markov chain, which is solved when a value is first needed. That takes between
// a millisecond and some seconds. [Model.Solve] says whether the chain is within reach.
func NewExact(l link.Link) (*Model, error) {
	if l.HasDoppler() {
		return newFadingModel(l, NewExact)
	}
	m, err := New(l)
	if errors.Is(err, errors.ErrUnsupported) {
		if beyond := l.Beyond(solver.Fields...); len(beyond) > 0 {
			return nil, fmt.Errorf("there is no closed form for %s, and the solver does not model it: %w", strings.Join(beyond, ", "), errors.ErrUnsupported)
		}
		m, err = &Model{link: l}, l.Validate()
	}
	if err != nil {
		return nil, err
	}
	m.solved = newSolved(l)
	return m, nil
}

// New returns the closed forms of a link, or the error of [link.Link.Validate]. For a
// link that has no closed form, the error wraps [errors.ErrUnsupported].
func New(l link.Link) (*Model, error) {
	if l.HasDoppler() {
		return newFadingModel(l, New)
	}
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
	for _, metric := range knownMetrics {
		if coversMetric(l, d, metric) == nil {
			m.general.metrics = append(m.general.metrics, metric)
		}
	}
	if l.IsPapers() {
		m.paper = newPaper(l)
	}
	return m, nil
}

// Method returns the way in which the model finds a metric's values, or "" if it has none. It
// solves nothing, so the chain may still turn out to be out of reach.
func (m *Model) Method(metric link.Metric) Method {
	switch {
	case m.isFadingAge(metric):
		return ""
	case m.general != nil && slices.Contains(m.general.metrics, metric):
		return ClosedForm
	case m.solved != nil && slices.Contains(knownMetrics, metric):
		return MarkovChain
	}
	return ""
}

// Solve does the work that all values of a metric share, and gives up with ctx's error if ctx ends.
// It returns nil if the model has values for the metric. Otherwise its error says why not, and wraps
// [errors.ErrUnsupported]. Whether a chain is within reach depends on its size, never on the clock.
func (m *Model) Solve(ctx context.Context, metric link.Metric) error {
	switch m.Method(metric) {
	case ClosedForm:
		return nil
	case MarkovChain:
		return m.solved.solve(ctx, metric)
	}
	if m.isFadingAge(metric) {
		return errFadingAges
	}
	return covers(m.link, metric)
}

// Covers is [Model.Solve] with no way to give up. For a model from [New] it takes no time, and
// returns nil if the link has a closed form for the metric.
func (m *Model) Covers(metric link.Metric) error { return m.Solve(context.Background(), metric) }

func (m *Model) inPaper(metric link.Metric) bool {
	return m.paper != nil && (metric == link.Delay || metric == link.PeakAge)
}

// Tail returns P(X ≥ threshold). A tail below 1e-300 is returned as 0. The result is NaN for a
// metric that the model does not cover.
//
// The delay and the peak age of the paper's link are good to a relative 1e-9. Within
// 1e-6 of a load of 1, the rounding of the link's parameters can matter more than that.
//
// Other tails are good to a relative 1e-6, or else NaN. A closed form is a series with
// a term for each step, up to about two million, and is out of reach where that is
// too short or its terms are too costly: docs/exact.md says where.
//
// A Markov chain that is within reach gives every tail of 1e-38 or more. A smaller tail is NaN,
// or 0 if it is known to be below 1e-100.
func (m *Model) Tail(metric link.Metric, threshold int64) float64 {
	return m.TailContext(context.Background(), metric, threshold)
}

// TailContext is [Model.Tail], except that it starts no further expansion of a series and solves no
// chain once ctx has ended. A tail that would need either is then NaN.
func (m *Model) TailContext(ctx context.Context, metric link.Metric, threshold int64) float64 {
	if metric == link.LateOrLost && !m.link.CanLose() {
		metric = link.Delay
	}
	switch {
	case m.inPaper(metric):
		return m.paper.tail(metric, threshold)
	case m.Solve(ctx, metric) != nil:
		return math.NaN()
	case m.Method(metric) == MarkovChain:
		return m.solved.tail(metric, ceilDiv(threshold, m.link.Step()))
	}
	return m.general.tail(ctx, metric, ceilDiv(threshold, m.link.Step()))
}

// Mean returns the mean of a metric in CUs. It is NaN for [link.LateOrLost], for a metric
// that the model does not cover, and
// for the ages of a link that delivers under 1e-280 of its units.
func (m *Model) Mean(metric link.Metric) float64 {
	switch {
	case m.inPaper(metric):
		return m.paper.mean(metric)
	case metric == link.LateOrLost || m.Covers(metric) != nil:
		return math.NaN()
	case m.Method(metric) == MarkovChain:
		return m.solved.mean(metric) * float64(m.link.Step())
	}
	return m.general.mean(metric) * float64(m.link.Step())
}

// Loss returns the share of the units offered that are never delivered. From a Markov chain, it is
// NaN or 0 where [Model.Tail] would be.
func (m *Model) Loss() float64 {
	switch {
	case !m.link.CanLose():
		return 0
	case m.general != nil:
		return m.general.shares().loss
	case m.Covers(link.Delay) != nil:
		return math.NaN()
	}
	return m.solved.loss()
}
