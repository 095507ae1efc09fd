package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/design"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/theory"
)

func (a *app) designCommand() *cobra.Command {
	var (
		unknown string
		picture pictureFlags
		cmd     *cobra.Command
	)
	use := func() (loader.Use, error) {
		use, known := loader.SolvingFor(input.Word(unknown))
		if !known {
			return 0, input.Errorf("--solve: %s is not allowed; want arrival_prob or snr_db", input.Quote(unknown))
		}
		return use, nil
	}
	cmd = a.formulaCommand(&cobra.Command{
		Use:   "design [SCENARIO]",
		Short: "Find the best blocklength and the traffic or the SNR that goes with it",
		Long: `With --target, find at each blocklength the arrival probabilities that keep the
violation probability of one threshold within the target, and mark the highest
throughput. With --arrival-prob instead, mark the blocklength with the smallest
violation probability. With --solve snr_db and both of those, find the least
SNR at each blocklength, and mark the lowest.

A link that can lose packets is judged by late_or_lost in place of its delay.`,
		Example: `  shortq design --mode sync --snr-db 10 --info-bits 100 --blocklength 40:250 \
    --thresholds 500 --target 1e-3
  shortq design --solve snr_db --mode async --arrival-prob 1e-3 \
    --info-bits 100 --blocklength 60:200:20 --thresholds 1000 --target 1e-5`,
	}, use, linkAnd("metric", "thresholds", "target", "solver"), func(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
		draws, err := picture.wanted(cmd.Flags())
		var spec chart.Spec
		if draws {
			spec, err = picture.spec()
		}
		if err != nil {
			return err
		}
		curves, err := design.Solve(ctx, sweep, input.Word(unknown) == "snr_db")
		if err != nil {
			return err
		}
		for _, c := range curves[:min(len(curves), shownRows)] {
			a.err.say("%s: %s", nameCurve(&sweep.Scenario, c, scenario.PointKey(unknown)), describeDesign(c))
		}
		a.note(convention.Notes(convention.ShownBy(&sweep.Scenario), designedPoints(curves))...)
		a.warnOfRows(curves)
		if err := design.Write(w, curves); err != nil || !draws {
			return err
		}
		return a.saveBeside(&picture, chart.OfDesign(spec, &sweep.Scenario, curves))
	})
	cmd.Flags().StringVar(&unknown, "solve", "arrival_prob", "or snr_db: what to find")
	picture.addPicture(cmd.Flags(), "plot", "", "also draw the results, as PDF, SVG or PNG")
	cmd.Flags().Lookup("thresholds").Usage = "the one threshold to design for, in CUs"
	cmd.Flags().Lookup("metric").Usage = "what must stay below it (default delay)"
	return cmd
}

// designedPoints returns the best point of each curve, at the arrival probability that was
// found. For a curve with no feasible point it returns all its points.
func designedPoints(curves []design.Curve) (points []scenario.Point) {
	for _, c := range curves {
		for i, r := range c.Rows {
			if i == c.Best && r.Period == 0 {
				r.ArrivalProb = r.Max
			}
			if i == c.Best || c.Best < 0 {
				points = append(points, r.Point)
			}
		}
	}
	return points
}

// warnOfRows prints the first few distinct warnings, beginning with the warnings of the best
// rows.
func (a *app) warnOfRows(curves []design.Curve) {
	var best, others []string
	for _, c := range curves {
		for i, r := range c.Rows {
			if i == c.Best {
				best = append(best, r.Warnings...)
			} else {
				others = append(others, r.Warnings...)
			}
		}
	}
	const most = 5
	said := map[string]bool{}
	for _, warning := range append(best, others...) {
		if !said[warning] && len(said) < most {
			a.warn(warning)
		}
		said[warning] = true
	}
	if len(said) > most {
		a.warn(fmt.Sprintf("and %d more of the kind", len(said)-most))
	}
}

// nameCurve returns the settings that tell a curve from the others. unknown is the key of
// --solve.
func nameCurve(s *scenario.Scenario, c design.Curve, unknown *scenario.Key) string {
	p := c.Rows[0].Point
	name := fmt.Sprintf("%s, %s", p.Mode, prose.Metric(c.Metric))
	for _, k := range s.Swept() {
		isAnswer := k == unknown && (c.OfSNR || c.OfTraffic)
		if !k.SelectsModel && !k.IsDesignAxis() && !isAnswer {
			name += ", " + k.Label(p)
		}
	}
	return name
}

func describeDesign(c design.Curve) string {
	if c.Best < 0 {
		return "no blocklength is feasible" + nearestMiss(c)
	}
	best := c.Rows[c.Best]
	violation := fmt.Sprintf("of %.4g", best.Violation)
	if best.Negligible {
		violation = fmt.Sprintf("below %g", theory.Negligible)
	}
	text := fmt.Sprintf("the best blocklength is %d, with a violation probability %s at λ = %.6g", best.Blocklength, violation, best.Max)
	switch {
	case best.Status == design.BelowRange:
		text = fmt.Sprintf("blocklength %d meets the target even at %g dB, below which nothing is known", best.Blocklength, best.SNR)
	case c.OfSNR:
		text = fmt.Sprintf("the best blocklength is %d, which needs %.3f dB", best.Blocklength, best.SNR)
	case best.Period > 0:
		text = fmt.Sprintf("the best blocklength is %d, with a violation probability %s", best.Blocklength, violation)
	case best.Goodput() > 0:
		text += fmt.Sprintf(" (%.5f bit/CU)", best.Goodput())
	}
	if ties := c.Ties(); ties > 0 && best.Negligible && !c.OfSNR {
		text += fmt.Sprintf("; it is only the first of %d that are below that, and cannot be ranked", ties+1)
	} else if ties > 0 {
		text += fmt.Sprintf("; it is only the first of %d that tie", ties+1)
	} else if c.BestAtEnd() {
		text += "; it is at an end of the range, and a wider one may hold a better blocklength"
	}
	if open := c.With(design.BelowRange); len(open) > 0 && best.Status != design.BelowRange {
		text += fmt.Sprintf("; blocklength %d%s meets the target even at %g dB, and may need less than the best",
			open[0].Blocklength, andOthers(len(open)-1), open[0].SNR)
	}
	if out := c.With(design.Infeasible, design.Unstable); len(out) > 0 {
		text += fmt.Sprintf("; %d of %d blocklengths are %s", len(out), len(c.Rows), out[0].Status)
	}
	return text
}

// nearestMiss returns a clause on the blocklength that comes closest to the target at its
// highest SNR. It returns "" unless design has solved for the SNR.
func nearestMiss(c design.Curve) string {
	stable := slices.DeleteFunc(slices.Clone(c.Rows), func(r design.Row) bool { return math.IsNaN(r.Violation) })
	if !c.OfSNR || len(stable) == 0 {
		return ""
	}
	r := slices.MinFunc(stable, func(a, b design.Row) int { return cmp.Compare(a.Violation, b.Violation) })
	return fmt.Sprintf("; the nearest is %d, with a violation probability of %.4g at its highest SNR, %g dB", r.Blocklength, r.Violation, r.SNR)
}
