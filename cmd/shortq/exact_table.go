package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// exactTableRows is the most rows that exact shows at a terminal.
const exactTableRows = 40

// shortened returns an even choice of a sweep's points and thresholds that a terminal has room for.
func shortened(sweep *scenario.Sweep) *scenario.Sweep {
	const fewestThresholds, mostLevels = 3, 3
	short, room := *sweep, exactTableRows/len(sweep.Scenario.Metrics)
	s := &short.Scenario
	s.Thresholds = pick.Evenly(s.Thresholds, max(fewestThresholds, room/len(sweep.Points)))
	s.Quantiles = pick.Evenly(s.Quantiles, mostLevels)
	short.Points = pick.Evenly(sweep.Points, room/max(1, len(s.Thresholds)))
	return &short
}

// showExact prints what varies in a sweep, and the exact values.
func (a *app) showExact(ctx context.Context, sweep *scenario.Sweep) error {
	short := shortened(sweep)
	s := &short.Scenario
	varying := slices.DeleteFunc(slices.Clone(scenario.PointKeys()), func(k *scenario.Key) bool { return len(s.Values(k.Name)) < 2 && !s.HasFormula(k) })
	var heading []string
	for _, k := range varying {
		heading = append(heading, k.Name)
	}
	heading = append(heading, "metric", "threshold", "P(X ≥ threshold)", "mean", "loss")
	for _, level := range s.Quantiles {
		heading = append(heading, prose.Percentile(level))
	}
	cells := [][]string{heading}
	warnings, err := eachExact(ctx, short, func(p scenario.Point, metric link.Metric, exact theory.Exact) (bool, error) {
		var start []string
		for _, k := range varying {
			start = append(start, k.Reading(p))
		}
		rows, whole := exactCells(ctx, s, p, metric, exact)
		for _, row := range rows {
			cells = append(cells, slices.Concat(start, []string{string(metric)}, row))
		}
		return whole, ctx.Err()
	})
	if err != nil {
		return err
	}
	a.out.shortTable(cells, len(sweep.Points)*len(s.Metrics)*max(1, len(sweep.Scenario.Thresholds)))
	if all := len(sweep.Scenario.Quantiles); all > len(s.Quantiles) {
		a.note(fmt.Sprintf("these are %d of %d percentiles; a pipe or a file gets them all", len(s.Quantiles), all))
	}
	a.warn(warnings...)
	return nil
}

// exactCells returns a row for each threshold, and reports whether every exact value was available. What does
// not depend on the threshold stands in the first row only.
func exactCells(ctx context.Context, s *scenario.Scenario, p scenario.Point, metric link.Metric, exact theory.Exact) (rows [][]string, whole bool) {
	whole = exact.Missing == nil
	probability := func(value float64) string {
		switch {
		case !p.Stable():
			return string(compare.Unstable)
		case exact.Method().IsNegligible(value):
			return fmt.Sprintf("< %g", theory.Negligible)
		}
		whole = whole && !math.IsNaN(value)
		return prose.Probability(value)
	}
	first := []string{"", "", "", ""}
	if mean := exact.Mean(); p.CUTime > 0 && !math.IsNaN(mean) {
		first[2] = p.CUTime.Of(mean)
	} else if metric != link.LateOrLost {
		first[2] = prose.Length(mean)
	}
	if p.CanLose() {
		first[3] = probability(exact.Loss())
	}
	for _, level := range s.Quantiles {
		first = append(first, p.CUTime.Reading(exact.Quantile(ctx, level)))
	}
	rows = [][]string{first}
	for i, threshold := range s.Thresholds {
		if i > 0 {
			rows = append(rows, make([]string, len(first)))
		}
		rows[i][0], rows[i][1] = p.CUTime.Reading(float64(threshold)), probability(exact.Tail(ctx, threshold))
	}
	return rows, whole
}
