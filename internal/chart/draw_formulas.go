package chart

import (
	"fmt"

	"github.com/shortq/shortq/internal/figure"
)

// formulas draws a line's exact values and approximations. It also marks the optimum, and the
// threshold at which a claim fits worst.
func (d *drawing) formulas(l *line) (all []figure.Series) {
	curve := l.subjects[0].Curve
	for i, source := range append([]Source{Exact}, approximations...) {
		samples := d.samples(l, source)
		if len(samples) == 0 {
			continue
		}
		s, meaning := d.series(l, figure.Dashes), source.legend()
		if source == Exact {
			meaning = curve.Against()
		}
		if s.Points = pointsOf(samples, source); l.dense && len(samples) > 1 {
			if d.Quantity != CCDF {
				s.Points = pointsOf(l.formulas, source)
			}
			s.Kind, s.Points = d.lineKind(), d.fromZero(s.Points)
		} else if (i > 0 || curve.Claimed) && len(samples) > 1 {
			s.Kind, s.Faint = figure.Line, i > 0
			meaning += ", points joined"
		} else if !curve.Claimed {
			meaning += " at a point"
		}
		if d.singleLine {
			s.Colour = 0
		}
		if i > 0 {
			if s.Dash = i + 1; d.singleLine {
				s.Colour = i + 1
			}
		}
		if s = d.addToLegend(meaning, s); i == 0 || !d.Has(Exact) && !d.Has(Simulated) {
			s = d.labelled(l, s)
		}
		all = append(all, s)
		if s.Kind == figure.Dashes && len(samples) > 1 && !d.Has(Simulated) {
			all = append(all, d.addToLegend(guide, figure.Series{Colour: s.Colour, Faint: true, Points: s.Points}))
		}
	}
	if l.optimum != nil && d.Has(Exact) && !d.HidesRings {
		meaning := "optimum"
		if !l.dense {
			meaning = "best of these"
		}
		all = append(all, d.addToLegend(meaning, figure.Series{Kind: figure.Ring, Points: pointsOf([]sample{*l.optimum}, Exact)}))
	}
	if worst := curve.Worst; worst != nil && d.Quantity == CCDF {
		all = append(all, d.addToLegend(fmt.Sprintf("worst: %d CUs", worst.Threshold), rule(worst.Threshold)))
	}
	return all
}

func rule(threshold int64) figure.Series {
	return figure.Series{Kind: figure.Rule, Colour: 2, Dash: 4, Points: []figure.Point{{X: float64(threshold)}}}
}
