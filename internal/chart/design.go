package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/design"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// A designAxis is the y axis of a chart of design.
type designAxis struct {
	label    string // "" for that of the quantity
	quantity Quantity
	value    func(design.Row) (exact, netCalc float64)
}

// designAxisOf returns what to draw of a result: the key that was searched, or else the measure.
func designAxisOf(result *design.Result) designAxis {
	nan, k, first := math.NaN(), (*scenario.Key)(nil), result.Curves[0].Rows[0]
	if result.Search != nil {
		k = result.Key
	}
	knowsBits := !slices.ContainsFunc(result.Curves, func(c design.Curve) bool {
		return slices.ContainsFunc(c.With(design.Feasible), func(r design.Row) bool { return math.IsNaN(r.Goodput()) })
	})
	label, perCU := "Throughput (bits per channel use)", 1.0
	if first.CUTime > 0 {
		label, perCU = "Throughput (bit/s)", 1/float64(first.CUTime)
	}
	switch {
	case k == nil && result.Threshold == 0:
		return designAxis{"", Loss, func(r design.Row) (float64, float64) { return r.Value, nan }}
	case k == nil:
		return designAxis{"", Tail, func(r design.Row) (float64, float64) { return r.Value, nan }}
	case result.Minimizes:
		label = "Best " + strings.ToLower(k.Axis[:1]) + k.Axis[1:]
	case k.InDecibels:
		label = "SNR needed (dB)"
	case k.IsRate() && knowsBits:
		return designAxis{label, Mean, func(r design.Row) (float64, float64) { return perCU * r.Goodput(), perCU * r.Throughput(r.NetCalc) }}
	case k.IsRate():
		label = "Largest arrival probability"
	default:
		label = prose.Sentence(result.Superlative()) + " " + strings.ToLower(k.Axis[:1]) + k.Axis[1:]
	}
	return designAxis{label, Mean, func(r design.Row) (float64, float64) {
		if value := k.Number(r.Point); !math.IsInf(value, 1) {
			return value, r.NetCalc
		}
		return nan, nan
	}}
}

// DesignX returns the key that the answers of design are drawn against: the blocklength, unless only
// another key is swept. It returns nil if there is no such key.
func DesignX(sweep *scenario.Sweep) *scenario.Key {
	n := scenario.FindKey("blocklength")
	if x := sweep.Scenario.Abscissa(); x != nil && len(sweep.Scenario.Values(n.Name)) < 2 && (sweep.Search == nil || x != sweep.Search.Key) {
		return x
	}
	if sweep.Search != nil && sweep.Search.Key == n {
		return nil
	}
	return n
}

// OfDesign returns the traced chart of what design has found at each value of spec.X.
func OfDesign(spec Spec, result *design.Result) *Chart {
	y := designAxisOf(result)
	spec.Quantity, spec.Sources = y.quantity, []Source{Exact, NetCalc}
	if result.Search == nil {
		spec.Target = result.Target
	}
	var subjects []Subject
	answers, best := map[*compare.Curve]compare.Row{}, map[*compare.Curve]bool{}
	for _, curve := range result.Curves {
		for i, r := range curve.Rows {
			subject := Subject{Point: r.Point, Metric: curve.Metric, Threshold: result.Threshold, Curve: new(compare.Curve)}
			if result.Search != nil {
				subject.Point, _ = result.Key.With(r.Point, 0) // the answer names no line, and every key takes 0
			}
			answer := compare.BlankRow(0)
			if r.Status == design.Feasible || result.Search == nil {
				answer.Reference, answer.NetCalc = y.value(r)
			}
			answers[subject.Curve], best[subject.Curve] = answer, i == curve.Best && curve.HasOptimum()
			subjects = append(subjects, subject)
		}
	}
	c := New(spec, subjects)
	c.yLabel = y.label
	gaps := false
	for _, l := range c.lines() {
		for _, s := range l.subjects {
			v := sample{c.xOf(s), c.placeOf(s), &s.Point, answers[s.Curve]}
			if l.formulas = append(l.formulas, v); best[s.Curve] {
				l.optimum = &v
			}
			gaps = gaps || math.IsNaN(v.Reference)
		}
		l.dense = c.X.IsWhole() && l.formulas[len(l.formulas)-1].x-l.formulas[0].x < float64(len(l.formulas))
	}
	if gaps {
		c.Notes = append(c.Notes, "Points with no feasible answer are left out.")
	}
	return c
}
