package paper

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

var (
	blocklengthAxis = figure.Axis{Label: "Blocklength (channel uses)"}
	thresholdAxis   = figure.Axis{Label: "Threshold (channel uses)"}
	violationAxes   = map[link.Metric]figure.Axis{
		link.Delay:   {Label: "Delay violation probability", Log: true},
		link.PeakAge: {Label: "Peak-age violation probability", Log: true},
	}
)

const exampleParameters = "5 dB, k = 100, λ = 1e-3"

// pair returns the exact and the simulated series of the i-th curve of a figure.
func pair(i int, curve string, kind figure.Kind) (exact, simulated plotted) {
	return plotted{curve, "exact", figure.Series{Label: curve, Kind: kind, Colour: i, Dash: i}},
		plotted{curve, "simulated", figure.Series{Label: curve, Kind: figure.Markers, Colour: i}}
}

func byY(a, b figure.Point) int { return cmp.Compare(a.Y, b.Y) }

func sawtooth(ctx context.Context) ([]exhibit, []Finding, error) {
	l := link.Link{Mode: link.Sync, ArrivalProb: 0.03, Blocklength: 10, ErrorProb: 0.3}
	events, err := sim.Trace(ctx, l, 1, 10)
	if err != nil {
		return nil, nil, err
	}
	f := report.Sawtooth(scenario.Point{Link: l}, events)
	f.Name = "fig1_age"
	return []exhibit{{
		f, "Figure 1: the age of information", "sync mode (its figure is a sketch)", "a trace of ten packets at λ = 0.03, n = 10, ε = 0.3",
		func(w io.Writer) error { return report.WriteTrace(w, events, 1) },
	}}, nil, nil
}

// overBlocklength returns the exact and the simulated violation probability in
// sync mode, for each threshold.
func overBlocklength(ctx context.Context, metric link.Metric, arrivalProb float64, thresholds []int64) ([]plotted, error) {
	series := make([]plotted, 2*len(thresholds))
	for i, threshold := range thresholds {
		series[2*i], series[2*i+1] = pair(i, fmt.Sprintf("%d CUs", threshold), figure.Line)
	}
	for n := 90; n <= 300; n++ {
		l, err := exampleLink(link.Sync, n)
		if err != nil {
			return nil, err
		}
		l.ArrivalProb = arrivalProb
		s, err := study(ctx, l, n%20 == 10)
		if err != nil {
			return nil, err
		}
		for i, threshold := range thresholds {
			series[2*i].Points = append(series[2*i].Points, figure.Point{X: float64(n), Y: s.Tail(metric, threshold)})
			series[2*i+1].Points = append(series[2*i+1].Points, s.marker(metric, threshold, float64(n))...)
		}
	}
	return series, nil
}

// hasOptimum checks that every exact curve has its minimum away from its ends.
func hasOptimum(metric link.Metric, series []plotted) Finding {
	f := Finding{Statement: fmt.Sprintf("Some blocklength minimises the %s violation probability", prose.Metric(metric)), Paper: "at every threshold", Holds: true}
	for two := range slices.Chunk(series, 2) {
		points := two[0].Points
		best := slices.MinFunc(points, byY)
		f.Holds = f.Holds && best != points[0] && best != points[len(points)-1]
		if f.Computed != "" {
			f.Computed += ", "
		}
		f.Computed += fmt.Sprintf("n = %g for %s", best.X, two[0].curve)
	}
	return f
}

func blocklengths(ctx context.Context) ([]exhibit, []Finding, error) {
	series, err := overBlocklength(ctx, link.Delay, arrivalProb, []int64{deadline, 1000, 1500})
	if err != nil {
		return nil, nil, err
	}
	e := newExhibit("fig2_delay_vs_blocklength", "blocklength", "violation", blocklengthAxis, violationAxes[link.Delay], series)
	e.title, e.given, e.chosen = "Figure 2: delay violation probability against blocklength", exampleParameters, "sync mode, the three thresholds, n from 90 to 300"

	// The bounds differ most where errors matter, so compare them at the optimum.
	best := slices.MinFunc(series[0].Points, byY)
	normal, err := awgn.ErrorProb(awgn.Normal, snrDB, infoBits, int(best.X))
	if err != nil {
		return nil, nil, err
	}
	model, err := analytic.New(link.Link{Mode: link.Sync, ArrivalProb: arrivalProb, Blocklength: int(best.X), ErrorProb: normal})
	if err != nil {
		return nil, nil, err
	}
	tail := model.Tail(link.Delay, deadline)
	return []exhibit{e}, []Finding{hasOptimum(link.Delay, series), {
		Statement: "The normal approximation gives very similar results to Shannon's bound (taken as within 25%)", Paper: "no figure",
		Computed: fmt.Sprintf("P(delay ≥ %d) at n = %g is %.3e, against %.3e", deadline, best.X, tail, best.Y), Holds: math.Abs(tail/best.Y-1) < 0.25,
	}}, nil
}

// A variant is the paper's example with other settings.
type variant struct {
	label       string
	mode        link.Mode
	blocklength int
	arrivalProb float64
}

// overThreshold returns the exact, saddlepoint and simulated tails up to some
// threshold, and the saddlepoint's worst error in sync mode, as a factor.
func overThreshold(ctx context.Context, metric link.Metric, last int64, variants ...variant) (series []plotted, worstRatio float64, err error) {
	for i, v := range variants {
		l, err := exampleLink(v.mode, v.blocklength)
		if err != nil {
			return nil, 0, err
		}
		l.ArrivalProb = v.arrivalProb
		marked := steps(last/12, last, last/12)
		s, err := simulate(ctx, l, sim.Rare, marked...)
		if err != nil {
			return nil, 0, err
		}
		exact, simulated := pair(i, v.label, figure.Steps)
		saddle := plotted{v.label, "saddlepoint", figure.Series{Label: "saddlepoint", Kind: figure.Steps, Colour: 2, Dash: 2}}
		step := max(s.link.Step(), last/600)
		for _, t := range steps(step, last, step) {
			tail, approximation := s.Tail(metric, t), s.Saddlepoint(metric, t)
			exact.Points = append(exact.Points, figure.Point{X: float64(t), Y: tail})
			saddle.Points = append(saddle.Points, figure.Point{X: float64(t), Y: approximation})
			if v.mode == link.Sync {
				worstRatio = max(worstRatio, approximation/tail, tail/approximation)
			}
		}
		for _, t := range marked {
			simulated.Points = append(simulated.Points, s.marker(metric, t, float64(t))...)
		}
		series = slices.Insert(append(series, saddle), 2*i, exact, simulated)
	}
	return series, worstRatio, nil
}

func saddlepoints(ctx context.Context) ([]exhibit, []Finding, error) {
	series, worst, err := overThreshold(ctx, link.Delay, 1200,
		variant{"sync n = 100", link.Sync, 100, arrivalProb}, variant{"async n = 140", link.Async, 140, arrivalProb})
	if err != nil {
		return nil, nil, err
	}
	e := newExhibit("fig3_saddlepoint", "threshold_cu", "violation", thresholdAxis, violationAxes[link.Delay], series)
	e.title, e.given, e.chosen = "Figure 3: the exact tail and its saddlepoint approximation", "Shannon's bound", exampleParameters+", the modes and blocklengths"
	computed := fmt.Sprintf("off by up to %.0f%%, or %.2f decades, in sync mode at n = 100", 100*(worst-1), math.Log10(worst))
	return []exhibit{e}, []Finding{
		{Statement: "The saddlepoint approximation is accurate on a log scale (taken as within 0.1 decade)", Paper: "extremely accurate", Computed: computed, Holds: math.Log10(worst) < 0.1},
		{Statement: "The saddlepoint approximation is accurate as a number (taken as within 5%)", Paper: "extremely accurate", Computed: computed, Holds: worst < 1.05},
	}, nil
}

func peakAges(ctx context.Context) ([]exhibit, []Finding, error) {
	const given = "Theorem 4, which it does not plot"
	curves, _, err := overThreshold(ctx, link.PeakAge, 12_000,
		variant{"sync load 0.14", link.Sync, 100, arrivalProb}, variant{"async load 0.42", link.Async, 100, 3e-3})
	if err != nil {
		return nil, nil, err
	}
	first := newExhibit("peak_age_ccdf", "threshold_cu", "violation", thresholdAxis, violationAxes[link.PeakAge], curves)
	first.title, first.given, first.chosen = "Peak-age violation probability against threshold", given, "5 dB, k = 100, n = 100, sync at λ = 1e-3, async at λ = 3e-3"

	byBlocklength, err := overBlocklength(ctx, link.PeakAge, 2.5e-3, []int64{2500, 5000, 10_000})
	if err != nil {
		return nil, nil, err
	}
	second := newExhibit("peak_age_vs_blocklength", "blocklength", "violation", blocklengthAxis, violationAxes[link.PeakAge], byBlocklength)
	second.title, second.given, second.chosen = "Peak-age violation probability against blocklength", given, "5 dB, k = 100, λ = 2.5e-3, sync mode, the three thresholds"

	byArrivals, err := overArrivals(ctx)
	if err != nil {
		return nil, nil, err
	}
	third := newExhibit("peak_age_vs_arrivals", "arrival_prob", "violation", figure.Axis{Label: "Arrival probability (per channel use)"}, violationAxes[link.PeakAge], byArrivals)
	third.title, third.given, third.chosen = "Peak-age violation probability against arrival probability", given, "5 dB, k = 100, n = 120, a threshold of 5,000 CUs, both modes"
	return []exhibit{first, second, third}, []Finding{hasOptimum(link.PeakAge, byBlocklength)}, nil
}

// overArrivals returns the U-shaped curve of the peak age's violation probability.
func overArrivals(ctx context.Context) (series []plotted, err error) {
	const threshold = 5000
	for i, mode := range []link.Mode{link.Sync, link.Async} {
		l, err := exampleLink(mode, 120)
		if err != nil {
			return nil, err
		}
		exact, simulated := pair(i, string(mode), figure.Line)
		for j := 1; j <= 162; j++ {
			l.ArrivalProb = float64(j) / 20_000
			s, err := study(ctx, l, j%20 == 5+10*i, threshold)
			if err != nil {
				return nil, err
			}
			exact.Points = append(exact.Points, figure.Point{X: l.ArrivalProb, Y: s.Tail(link.PeakAge, threshold)})
			simulated.Points = append(simulated.Points, s.marker(link.PeakAge, threshold, l.ArrivalProb)...)
		}
		series = append(series, exact, simulated)
	}
	return series, nil
}
