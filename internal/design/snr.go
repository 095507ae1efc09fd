package design

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

const (
	// perDB is the number of SNRs that are told apart in a decibel.
	perDB = 1000
	// nearUnknown is how closely, in those, a search approaches an SNR that has no
	// answer. Those beside it have no interest, and cost the most.
	nearUnknown = perDB
)

// An snrSearch finds the lowest SNR from which on a point meets the target.
type snrSearch struct {
	scenario *scenario.Scenario
	point    scenario.Point
	metric   link.Metric

	best    Row   // at the lowest SNR that has met it
	unknown error // why the last that did not has no answer, if that is so
}

// leastSNR tries the SNRs of [scenario.Scenario.SNRs] from the top, since a measured
// rate need not fall all the way, and then searches above the first that misses.
func leastSNR(ctx context.Context, s *scenario.Scenario, p scenario.Point, metric link.Metric) (Row, error) {
	search, snrs := snrSearch{scenario: s, point: p, metric: metric}, s.SNRs(p)
	var err error
	if search.best, err = search.at(ctx, snrs[len(snrs)-1]); err != nil || search.best.Status == Infeasible {
		return search.best, err
	}
	for _, snr := range slices.Backward(snrs[:len(snrs)-1]) {
		if !search.meets(ctx, snr) {
			return search.bisect(ctx, snr), ctx.Err()
		}
	}
	search.best.Status = BelowRange
	return search.best, nil
}

func (s *snrSearch) at(ctx context.Context, snr float64) (Row, error) {
	moved, warning, err := s.scenario.AtSNR(s.point, snr)
	if err != nil {
		return Row{}, err
	}
	r, err := solve(ctx, s.scenario, moved, s.metric, 0)
	if r.Status == Unstable || r.tail() > s.scenario.Target {
		r.Status = Infeasible
	} else if warning != "" {
		r.Warnings = []string{warning}
	}
	return r, err
}

func (s *snrSearch) meets(ctx context.Context, snr float64) bool {
	r, err := s.at(ctx, snr)
	if err != nil || r.Status != Feasible {
		s.unknown = err
		return false
	}
	s.best = r
	return true
}

// bisect takes an SNR with no answer for a miss. If it ends beside one, the least SNR
// is not known.
func (s *snrSearch) bisect(ctx context.Context, missed float64) Row {
	low, high := math.Floor(missed*perDB), math.Ceil(s.best.SNR*perDB-1e-6)
	for high-low > 1 && (s.unknown == nil || high-low > nearUnknown) && ctx.Err() == nil {
		if middle := math.Floor((low + high) / 2); s.meets(ctx, middle/perDB) {
			high = middle
		} else {
			low = middle
		}
	}
	if s.unknown != nil {
		s.best.Status = BelowRange
		s.best.Warnings = append(s.best.Warnings,
			fmt.Sprintf("blocklength %d was searched only down to %g dB: %s", s.point.Blocklength, s.best.SNR, prose.Cause(s.unknown)))
	}
	return s.best
}
