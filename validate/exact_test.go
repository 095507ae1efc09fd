package validate

import (
	"math"
	"slices"
	"sync"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// exactValues are the truth of the calibration studies: a link's closed forms, or else the solution of
// its Markov chain. They remember their tails, which the runs of many seeds ask for.
type exactValues struct {
	link  link.Link
	model *analytic.Model
	tails sync.Map
}

// solve returns a link's exact values, or an error if a metric is out of the solver's reach.
func solve(l link.Link) (*exactValues, error) {
	m, err := analytic.NewExact(l)
	if err != nil {
		return nil, err
	}
	for _, metric := range link.Metrics() {
		if err := m.Covers(metric); err != nil {
			return nil, err
		}
	}
	return &exactValues{link: l, model: m}, nil
}

// tail returns an exact tail, or NaN if it is too small for the solver.
func (x *exactValues) tail(metric link.Metric, threshold int64) float64 {
	if threshold == testkit.Lost && metric == link.LateOrLost {
		return x.model.Loss()
	}
	key := struct {
		link.Metric
		int64
	}{metric, threshold}
	tail, known := x.tails.Load(key)
	if !known {
		tail = x.model.Tail(metric, threshold)
		x.tails.Store(key, tail)
	}
	return tail.(float64)
}

// rows returns the thresholds at which a run is tested: those that it has stored and the loss, as far
// as the exact tail is known.
func (x *exactValues) rows(tally *sim.Tally, metric link.Metric) []int64 {
	thresholds := tally.Thresholds(metric)
	if metric == link.LateOrLost && x.link.CanLose() {
		thresholds = append(thresholds, testkit.Lost)
	}
	return slices.DeleteFunc(thresholds, func(threshold int64) bool { return math.IsNaN(x.tail(metric, threshold)) })
}

// claim returns the claim that the command tests a run against.
func (x *exactValues) claim(tally *sim.Tally, metric link.Metric) Claim {
	claim := Claim{Tail: func(threshold int64) float64 { return x.tail(metric, threshold) }}
	if rows := x.rows(tally, metric); !slices.Equal(rows, tally.Thresholds(metric)) {
		claim.Thresholds = rows
	}
	if metric != link.LateOrLost {
		claim.Mean = x.model.Mean(metric)
	}
	return claim
}
