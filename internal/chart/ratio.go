package chart

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/validate"
)

// ratiosToReference divides each sample's value from a source by its reference value. It
// leaves out the samples that have no reference.
func ratiosToReference(samples []sample, source Source) []figure.Point {
	samples = filter(samples, func(v sample) bool { return v.Reference > 0 })
	points := pointsOf(samples, source)
	for i, v := range samples {
		points[i].Y, points[i].Low, points[i].High = points[i].Y/v.Reference, points[i].Low/v.Reference, points[i].High/v.Reference
	}
	return points
}

// ratios draws the ratio panel below a main panel. A correct formula gives ratios near 1.
func (d *drawing) ratios(p *panel) *figure.Panel {
	curve := p.lines[0].subjects[0].Curve
	below := &figure.Panel{Y: d.ratioAxis()}
	level := func(y float64) []figure.Point {
		from, to := math.Inf(1), math.Inf(-1)
		for _, l := range d.lines() {
			for _, v := range l.formulas {
				from, to = min(from, v.x), max(to, v.x)
			}
		}
		if !d.x.Log && d.Quantity == CCDF {
			from = 0
		}
		return []figure.Point{{X: from, Y: y}, {X: to, Y: y}}
	}
	below.Series = append(below.Series, figure.Series{Faint: !d.singleLine, Points: level(1)})
	for _, limit := range toleranceLimits(curve.Tolerance) {
		edge := figure.Series{Colour: 3, Dash: 1, Points: level(limit)}
		below.Series = append(below.Series, edge)
		d.keys = append(d.keys, figure.Series{Label: "within " + prose.Percent(curve.Tolerance), Colour: edge.Colour, Dash: edge.Dash})
	}
	for i, l := range p.lines {
		marks := d.series(l, figure.Markers)
		marks.Points = ratiosToReference(filter(d.markers(l, i, len(p.lines)), func(v sample) bool { return !v.hasNoHits() }), Simulated)
		below.Series = append(below.Series, marks)
		if d.singleLine && l.dense && d.Quantity == CCDF {
			band, path := d.series(l, figure.Band), d.series(l, figure.Steps)
			band.Points = ratiosToReference(filter(d.samples(l, Simulated), func(v sample) bool { return v.Middle() >= 0 && v.x <= l.end }), Simulated)
			path.Points, path.Faint = band.Points, true
			below.Series = append(below.Series, band, path)
		}
		below.Series = append(below.Series, d.claimRatios(l)...)
		for j, source := range approximations {
			s := d.series(l, d.lineKind())
			if s.Dash = j + 2; d.singleLine {
				s.Colour = j + 2
			}
			if s.Points, s.Faint = ratiosToReference(d.samples(l, source), source), !l.dense; d.RatioOfAll {
				below.Series = append(below.Series, s)
			}
		}
	}
	if curve.Worst != nil && d.Quantity == CCDF {
		below.Series = append(below.Series, rule(curve.Worst.Threshold))
	}
	return below
}

// toleranceLimits returns the ratios at which a claim is off by its tolerance.
func toleranceLimits(tolerance float64) []float64 {
	switch {
	case tolerance == 0:
		return nil
	case tolerance >= 1:
		return []float64{1 / (1 + tolerance)}
	}
	return []float64{1 / (1 + tolerance), 1 / (1 - tolerance)}
}

// ratioAxis returns the y axis of the ratio panels. It is centred on 1, and wide enough for
// most error bars and for any failure. If the ratios are far from 1, as for a loose bound, it
// is logarithmic and spans the data.
func (d *drawing) ratioAxis() figure.Axis {
	a := figure.Axis{Label: "Sim. / " + d.Subjects()[0].Curve.Against(), Log: true}
	if d.RatioOfAll && d.approximated {
		a.Label = "Over exact"
		return a
	}
	var halfWidths []float64
	spread := 1e-4
	for _, l := range d.lines() {
		markers := ratiosToReference(filter(d.markers(l, 0, 1), func(v sample) bool { return !v.hasNoHits() }), Simulated)
		for _, p := range markers {
			if halfWidths = append(halfWidths, max(p.High-1, 1-p.Low)); d.Sparse || d.Quantity != CCDF {
				spread = max(spread, 1.2*math.Abs(p.Y-1)) // a marker off the scale would leave no trace
			}
		}
		curve := l.subjects[0].Curve
		if worst := curve.Result.Worst; curve.Verdict == validate.Fail && worst.Threshold > 0 && worst.Claimed > 0 && curve.Tolerance == 0 {
			spread = max(spread, min(1, 1.5*math.Abs(worst.Simulated/worst.Claimed-1)))
		}
		for _, limit := range toleranceLimits(curve.Tolerance) {
			spread = max(spread, 1.25*math.Abs(limit-1))
		}
		if middle := len(markers) / 2; middle > 0 && (markers[middle].High < 0.25 || markers[middle].Low > 2) {
			return a
		}
	}
	if slices.Sort(halfWidths); len(halfWidths) > 0 {
		spread = max(spread, min(2, 2*halfWidths[len(halfWidths)*3/5]))
	}
	if spread <= 2 {
		a.Log, a.Min, a.Max = false, 1-min(spread, 1), 1+spread
	}
	return a
}
