package analytic

import (
	"context"
	"math"
	"sync"

	"github.com/shortq/shortq/link"
)

// general gives the closed forms of the general link. Its loss and means come from [forms],
// and its tails from a [distribution] for each metric.
type general struct {
	link       link.Link
	discipline discipline
	metrics    []link.Metric // that the forms cover

	shares        func() shares
	distributions map[link.Metric]func() *distribution
}

// shares are the shares of units that are lost and delivered, and the share of steps that are
// idle. Each has full relative accuracy, even if it is tiny.
type shares struct{ loss, delivered, idle float64 }

func newGeneral(l link.Link, d discipline) *general {
	g := &general{link: l, discipline: d, distributions: map[link.Metric]func() *distribution{}}
	g.shares = sync.OnceValue(g.findShares)
	unit := sync.OnceValue(func() service[rounds] { return serviceRounds(l) })
	for _, metric := range []link.Metric{link.Delay, link.PeakAge, link.Age} {
		g.distributions[metric] = sync.OnceValue(func() *distribution { return g.newDistribution(metric, unit()) })
	}
	return g
}

func (g *general) findShares() shares {
	// The loss has an error of about h = 2^−hBits times the mean service time. Most links need
	// no smaller h than the first.
	var s shares
	for _, hBits := range []int{300, 1300} {
		f := newForms(g.link, g.discipline, hBits)
		delivered := f.delivered()
		s = shares{loss: probability(delivered.complement().float()), delivered: delivered.float(), idle: f.idle().float()}
		if !g.link.CanLose() {
			s.loss, s.delivered = 0, 1
			break
		}
		if s.loss > 1e-30 {
			break
		}
	}
	return s
}

// mean returns the mean of a metric in steps, or NaN if it is beyond the range of a float64.
func (g *general) mean(metric link.Metric) float64 {
	// No mean is more than about 2¹⁶⁰ times the units offered for each one delivered.
	hBits := 220
	if metric != link.Delay {
		if g.shares().delivered < 1e-280 {
			return math.NaN()
		}
		hBits -= math.Ilogb(g.shares().delivered)
	}
	f := newForms(g.link, g.discipline, hBits)
	return f.logSlope(f.of(metric)).float()
}

// tail returns P(X ≥ steps), or NaN if that is out of reach.
func (g *general) tail(ctx context.Context, metric link.Metric, steps int64) float64 {
	s := g.shares()
	// With preemption, each unit is delivered or lost independently of the others. An age
	// below the threshold needs a delivery of one of the units offered within that many steps.
	// If even the union bound on that is negligible, the tail is 1.
	surelyOlder := g.discipline == preemptive && metric != link.Delay && s.delivered*float64(steps) < 1e-17
	if steps <= int64(g.link.Blocklength)/g.link.Step() || surelyOlder {
		return 1
	}
	if metric == link.Delay && g.discipline == isolated && steps > g.longestService() {
		return 0 // which a series would take milliseconds to show
	}
	if metric != link.LateOrLost {
		return g.distributions[metric]().tail(ctx, steps)
	}
	late := g.tail(ctx, link.Delay, steps)
	switch {
	case late == 1:
		return 1
	case math.IsNaN(late) && s.delivered*g.distributions[link.Delay]().bound(steps) <= tolerance*s.loss:
		return s.loss
	}
	return probability(s.loss + s.delivered*late)
}

// longestService returns the steps that all the attempts of one packet can take, for a link that limits them.
func (g *general) longestService() int64 {
	return ((g.link.MaxAttempts-1)*g.link.Round() + int64(g.link.Blocklength)) / g.link.Step()
}

// These limit one expansion: its length in steps, and that length times the number of rounds
// in the series of the service time.
const (
	longestStage = 1 << 21
	mostWork     = 1 << 29
)

func (g *general) newDistribution(metric link.Metric, unit service[rounds]) *distribution {
	s := g.shares()
	e := newExpansion(g.link, g.discipline, unit, s.idle, s.delivered)
	d := &distribution{
		expand:  func(steps int) series { return e.of(metric, steps) },
		logPGF:  g.logPGF(metric, e.p*s.delivered),
		logPGFs: map[float64]float64{},
		round:   e.held.stride,
		longest: min(longestStage, mostWork/(len(e.held.weights)+1)),
	}
	d.rate = sync.OnceValue(d.findRate)
	// The probability that the series of the service time leaves out is missed again in each
	// round and for each unit served, so its effect is multiplied.
	if dropped := max(unit.delivered.dropped, unit.lost.dropped, unit.received.dropped); dropped > 0 {
		d.truncationErr = dropped * 1e5 / s.delivered
	}
	if !(d.truncationErr < 1e-12) || s.delivered < 1e-280 {
		d.longest = 0 // no series would be good to six digits
	}
	return d
}

// logPGF returns the function ln E[exp(θX)], given the deliveries per step. That function is not
// safe for concurrent use. It keeps its forms for as long as their precision suits θ.
func (g *general) logPGF(metric link.Metric, deliveries float64) func(theta float64) float64 {
	var f *forms
	var hBits int
	return func(theta float64) float64 {
		if needed := 64 + max(0, -math.Ilogb(theta)); needed != hBits {
			f, hBits = newForms(g.link, g.discipline, needed), needed
		}
		f.services = nil // another θ needs other services
		value := f.of(metric)(f.one.plus(f.one.constant(math.Expm1(theta))))
		if metric == link.Age {
			return value.log() + math.Log(deliveries)
		}
		return value.log()
	}
}
