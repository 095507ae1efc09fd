// Package design answers, for each blocklength of a sweep, how much traffic a
// link can carry or how often it misses its threshold, and picks the best.
package design

import (
	"context"
	"io"
	"runtime"
	"slices"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// Status says whether a blocklength can be used.
type Status string

// The statuses.
const (
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible" // no arrival probability meets the target
	Unstable   Status = "unstable"   // at the given arrival probability
)

// A Row is the answer at one blocklength. results.None marks what does not apply.
type Row struct {
	scenario.Point
	Status    Status
	Min, Max  float64 // arrival probabilities
	NetCalc   float64 // Max, by the printed network-calculus bound
	Violation float64
}

// Throughput returns the bits per CU at an arrival probability, if the payload is known.
func (r Row) Throughput(arrivalProb float64) float64 {
	return results.OrNone(float64(r.InfoBits)) * arrivalProb
}

// A Curve is the rows that differ only in the blocklength.
type Curve struct {
	Metric link.Metric
	Rows   []Row
	Best   int // an index into Rows, or -1 if none is feasible
}

// BestAtEnd reports that the best of several blocklengths is the shortest or the longest.
func (c Curve) BestAtEnd() bool {
	n := c.Rows[c.Best].Blocklength
	shorter := slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Blocklength < n })
	longer := slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Blocklength > n })
	return shorter != longer
}

// Ties returns the number of other blocklengths that do just as well as the best.
func (c Curve) Ties() int {
	ties := -1
	for _, r := range c.Rows {
		if r.Status == Feasible && !c.Rows[c.Best].beats(r) {
			ties++
		}
	}
	return ties
}

// Solve works out every blocklength: the curves jump wherever one more attempt
// fits before the threshold, so no search could be sure of the optimum.
func Solve(ctx context.Context, sweep *scenario.Sweep) ([]Curve, error) {
	s := &sweep.Scenario
	var curves []Curve
	for points := range slices.Chunk(sweep.Points, len(s.Blocklengths)) {
		for _, metric := range s.Metrics {
			c := Curve{Metric: metric, Best: -1}
			err := parallel.Ordered(ctx, 4*runtime.GOMAXPROCS(0), slices.Values(points), func(_ context.Context, p scenario.Point) (Row, error) {
				return solve(p, metric, s.Thresholds[0], s.Target)
			}, func(r Row) error {
				if r.Status == Feasible && (c.Best < 0 || r.beats(c.Rows[c.Best])) {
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

func (r Row) beats(other Row) bool {
	return r.Max > other.Max || r.Max == other.Max && r.Violation < other.Violation
}

func solve(p scenario.Point, metric link.Metric, threshold int64, target float64) (Row, error) {
	r := Row{p, Feasible, results.None, results.None, results.None, results.None}
	if target == 0 {
		if !p.Link().Stable() {
			r.Status = Unstable
			return r, nil
		}
		model, err := analytic.New(p.Link())
		if err == nil {
			r.Min, r.Max, r.Violation = p.ArrivalProb, p.ArrivalProb, model.Tail(metric, threshold)
		}
		return r, err
	}
	exact, err := analytic.FeasibleArrivals(p.Link(), metric, threshold, target)
	if r.Violation = exact.Violation; !exact.Feasible {
		r.Status = Infeasible
	} else if r.Max = exact.Max; metric == link.PeakAge {
		r.Min = exact.Min
	}
	if err == nil && metric == link.Delay && p.Mode == link.Sync {
		var bound analytic.Arrivals
		bound, err = analytic.NetCalcArrivals(p.Link(), threshold, target)
		r.NetCalc = results.OrNone(bound.Max)
	}
	return r, err
}

// Write writes the curves as CSV.
func Write(w io.Writer, curves []Curve) error {
	table := results.NewTable(w, "mode,metric,blocklength,error_prob,min_arrival_prob,max_arrival_prob,throughput,netcalc_throughput,violation,best,status,snr_db,info_bits,bound")
	for _, c := range curves {
		for i, r := range c.Rows {
			best := "no"
			if i == c.Best {
				best = "yes"
			}
			table.Text(string(r.Mode), string(c.Metric)).
				Float(float64(r.Blocklength), r.ErrorProb, r.Min, r.Max, r.Throughput(r.Max), r.Throughput(r.NetCalc), r.Violation).Text(best, string(r.Status))
			results.AddChannel(table, r.Channel).End()
		}
	}
	return table.Err()
}
