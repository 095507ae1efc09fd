// Package design answers, for each blocklength of a sweep, how much traffic a
// link can carry, how often it misses its threshold, or what SNR it needs, and picks the best.
package design

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// A Curve is the rows that differ only in the blocklength.
type Curve struct {
	Metric    link.Metric
	Rows      []Row
	OfSNR     bool // the SNR was solved for
	OfTraffic bool // or else the arrival probability
	Best      int  // an index into Rows, or -1 if none is feasible
}

// BestAtEnd reports that the best of several blocklengths is the shortest or the longest.
func (c Curve) BestAtEnd() bool {
	n := c.Rows[c.Best].Blocklength
	shorter := slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Blocklength < n })
	longer := slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Blocklength > n })
	return shorter != longer
}

// HasOptimum reports a best blocklength that is the only one, with worse ones on both sides.
func (c Curve) HasOptimum() bool {
	return len(c.Rows) > 2 && c.Best >= 0 && !c.BestAtEnd() && c.Ties() == 0 && len(c.With(BelowRange)) == 0
}

// Ties returns the number of other blocklengths that do just as well as the best.
func (c Curve) Ties() int {
	ties := -1
	for _, r := range c.Rows {
		if r.usable() && !c.beats(c.Rows[c.Best], r) {
			ties++
		}
	}
	return ties
}

// With returns the rows that have one of some statuses.
func (c Curve) With(statuses ...Status) []Row {
	return slices.DeleteFunc(slices.Clone(c.Rows), func(r Row) bool { return !slices.Contains(statuses, r.Status) })
}

// Solve works out every blocklength: the curves jump wherever one more attempt
// fits before the threshold, so no search could be sure of the optimum.
func Solve(ctx context.Context, sweep *scenario.Sweep, forSNR bool) ([]Curve, error) {
	s := &sweep.Scenario
	var curves []Curve
	for _, points := range byBlocklength(sweep.Points, forSNR) {
		for _, metric := range metricsFor(points, s.Metrics) {
			c := Curve{Metric: metric, OfSNR: forSNR, OfTraffic: s.Target > 0, Best: -1}
			err := parallel.Ordered(ctx, 4*runtime.GOMAXPROCS(0), slices.Values(points), func(ctx context.Context, p scenario.Point) (Row, error) {
				if forSNR {
					return leastSNR(ctx, s, p, metric)
				}
				return solve(ctx, s, p, metric, s.Target)
			}, func(r Row) error {
				if r.usable() && (c.Best < 0 || c.beats(r, c.Rows[c.Best])) {
					c.Best = len(c.Rows)
				}
				c.Rows = append(c.Rows, r)
				return nil
			})
			if err != nil {
				return nil, err
			}
			curves = append(curves, c)
		}
	}
	return curves, nil
}

// metricsFor judges a link that can lose units by those too. By its delay alone, the
// best design would drop nearly all of them.
func metricsFor(points []scenario.Point, asked []link.Metric) (metrics []link.Metric) {
	for _, metric := range asked {
		if metric == link.Delay && slices.ContainsFunc(points, scenario.Point.CanLose) {
			metric = link.LateOrLost
		}
		if !slices.Contains(metrics, metric) {
			metrics = append(metrics, metric)
		}
	}
	return metrics
}

// byBlocklength groups the points that differ only in it, and in what follows from it.
func byBlocklength(points []scenario.Point, forSNR bool) (groups [][]scenario.Point) {
	index := map[scenario.Point]int{}
	for _, p := range points {
		rest := p
		rest.Index, rest.Blocklength = 0, 0
		if p.Bound != "" || p.CodeFile != "" {
			rest.ErrorProb, rest.RetryErrorProbs = 0, link.Probs{}
		}
		if forSNR {
			rest.SNR = 0
		}
		if _, known := index[rest]; !known {
			index[rest], groups = len(groups), append(groups, nil)
		}
		groups[index[rest]] = append(groups[index[rest]], p)
	}
	return groups
}

func (c Curve) beats(r, other Row) bool {
	switch {
	case c.OfSNR:
		return r.SNR < other.SNR
	case c.OfTraffic && r.carried != other.carried:
		return r.carried > other.carried
	}
	return r.tail() < other.tail()
}

func newRow(p scenario.Point) Row {
	nan := math.NaN()
	return Row{Point: p, Status: Feasible, Min: nan, Max: nan, NetCalc: nan, Violation: nan, carried: nan}
}

// solve finds the tail of a point, or with a target the arrival probabilities that meet it. It refuses
// a link or a metric that has no exact values.
func solve(ctx context.Context, s *scenario.Scenario, p scenario.Point, metric link.Metric, target float64) (Row, error) {
	r, threshold := newRow(p), s.Thresholds[0]
	if target == 0 {
		switch exact := theory.Of(s).For(ctx, p.Link, metric); {
		case exact.Missing == nil:
			r.Min, r.Max, r.Violation = p.PacketRate(), p.PacketRate(), exact.Tail(ctx, threshold)
			r.carried, r.Negligible = carriedAt(p, r.Max, exact), exact.Method().IsChain() && !(r.Violation >= theory.Negligible)
			if math.IsNaN(r.tail()) || r.Negligible && r.Violation != 0 && s.Target > 0 && s.Target < theory.Negligible {
				return r, cmp.Or(ctx.Err(), input.Errorf("design needs exact values: at blocklength %d, %s", p.Blocklength, exact.Method().WhyNaN()))
			}
		case p.Stable():
			return r, cmp.Or(ctx.Err(), input.Errorf("design needs exact values: at blocklength %d, %s", p.Blocklength, prose.Cause(exact.Missing)))
		default:
			r.Status = Unstable
		}
		return r, nil
	}

	exact, netCalc, err := theory.Arrivals(p.Link, metric, threshold, target)
	r.Violation, r.NetCalc = exact.Violation, table.NonZero(netCalc.Max)
	switch {
	case err != nil:
		return r, input.Errorf("design finds an arrival probability only with a closed form: %s; "+
			"with a given traffic, either leave out --target to find the best blocklength, or add --solve snr_db", prose.Cause(err))
	case !exact.Feasible:
		r.Status = Infeasible
	case metric == link.Delay || metric == link.LateOrLost: // whose tails only fall with the load
		r.Max = exact.Max
	default:
		r.Min, r.Max = exact.Min, exact.Max
	}
	if exact.Feasible {
		p.ArrivalProb = r.Max
		r.carried = carriedAt(p, r.Max, theory.Of(s).For(ctx, p.Link, metric))
	}
	return r, nil
}
