package chart

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/design"
	"github.com/shortq/shortq/internal/scenario"
)

// OfDesign returns the traced chart of what design has found at each blocklength.
func OfDesign(spec Spec, s *scenario.Scenario, curves []design.Curve) *Chart {
	spec.Quantity, spec.X, spec.Sources = Tail, scenario.PointKey("blocklength"), []Source{Exact, NetCalc}
	label, value := "", func(r design.Row) (exact, netCalc float64) { return r.Violation, math.NaN() }
	knowsBits := !slices.ContainsFunc(curves, func(c design.Curve) bool {
		return slices.ContainsFunc(c.With(design.Feasible), func(r design.Row) bool { return math.IsNaN(r.Goodput()) })
	})
	switch {
	case curves[0].OfSNR:
		label, value = "SNR needed (dB)", func(r design.Row) (float64, float64) { return r.SNR, math.NaN() }
	case curves[0].OfTraffic && knowsBits:
		label, value = "Throughput (bits per channel use)", func(r design.Row) (float64, float64) { return r.Goodput(), r.Throughput(r.NetCalc) }
	case curves[0].OfTraffic:
		label, value = "Largest arrival probability", func(r design.Row) (float64, float64) { return r.Max, r.NetCalc }
	}

	var subjects []Subject
	answers, best := map[*compare.Curve]compare.Row{}, map[*compare.Curve]bool{}
	for _, curve := range curves {
		for i, r := range curve.Rows {
			subject := Subject{Point: r.Point, Metric: curve.Metric, Threshold: s.Thresholds[0], Curve: new(compare.Curve)}
			if curve.OfSNR {
				subject.Point.SNR = 0 // it is the answer, and names no line
			}
			answer := compare.BlankRow(0)
			if r.Status == design.Feasible {
				answer.Reference, answer.NetCalc = value(r)
			}
			answers[subject.Curve], best[subject.Curve] = answer, i == curve.Best && curve.HasOptimum()
			subjects = append(subjects, subject)
		}
	}
	c := New(spec, subjects)
	if c.yLabel = label; label != "" {
		c.Quantity = Mean // its axis is scaled as for a mean
	}
	gaps := false
	for _, l := range c.lines() {
		for _, s := range l.subjects {
			v := sample{c.xOf(s), &s.Point, answers[s.Curve]}
			if l.formulas = append(l.formulas, v); best[s.Curve] {
				l.optimum = &v
			}
			gaps = gaps || math.IsNaN(v.Reference)
		}
		l.dense = l.formulas[len(l.formulas)-1].x-l.formulas[0].x < float64(len(l.formulas))
	}
	if gaps {
		c.Notes = append(c.Notes, "Blocklengths with no feasible answer are left out.")
	}
	return c
}
