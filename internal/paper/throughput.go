package paper

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/shortq/shortq/internal/design"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A throughput is one curve of Figure 4 or 5.
type throughput struct{ exact, simulated, netcalc plotted }

// optimum returns the best points of the exact curve and of its estimate.
func (t throughput) optimum() (exact, netcalc figure.Point) {
	return slices.MaxFunc(t.exact.Points, byY), slices.MaxFunc(t.netcalc.Points, byY)
}

// shortfall returns how far the estimate's peak is below the exact one, in per cent.
func (t throughput) shortfall() float64 {
	exact, netcalc := t.optimum()
	return 100 * (1 - netcalc.Y/exact.Y)
}

// throughputs solves the paper's design problem for lists of SNRs and payloads.
func throughputs(ctx context.Context, name, snrs, payloads string, label func(design.Row) string) ([]throughput, exhibit, error) {
	sweep, err := loader.Load(ctx, "", map[string]string{
		"mode": "sync", "snr_db": snrs, "info_bits": payloads, "blocklength": "40:260", "thresholds": fmt.Sprint(deadline), "target": fmt.Sprint(target),
	}, loader.ForDesign)
	if err != nil {
		return nil, exhibit{}, err
	}
	result, err := design.Solve(ctx, sweep, design.Options{Workers: runtime.GOMAXPROCS(0)})
	if err != nil {
		return nil, exhibit{}, err
	}
	var all []throughput
	var series []plotted
	for i, c := range result.Curves {
		var t throughput
		t.exact, t.simulated = pair(i, label(c.Rows[0]), figure.Line)
		t.exact.Dash = 0
		t.netcalc = plotted{t.exact.curve, "netcalc", figure.Series{Colour: i, Dash: 2}}
		for j, r := range c.Rows {
			// Where nothing is feasible the throughput is 0.
			at := func(arrivalProb float64) figure.Point {
				if math.IsNaN(arrivalProb) {
					arrivalProb = 0
				}
				return figure.Point{X: float64(r.Blocklength), Y: r.Throughput(arrivalProb)}
			}
			t.exact.Points, t.netcalc.Points = append(t.exact.Points, at(r.Max)), append(t.netcalc.Points, at(r.NetCalc))
			if r.Status == design.Feasible && r.Max > 1e-4 && j >= c.Best && (j-c.Best)%35 == 0 {
				point, err := simulatedThroughput(ctx, r)
				if err != nil {
					return nil, exhibit{}, err
				}
				t.simulated.Points = append(t.simulated.Points, point)
			}
		}
		all, series = append(all, t), append(series, t.exact, t.simulated, t.netcalc)
	}
	// One legend entry stands for the dotted lines of every colour.
	series = append(series, plotted{Series: figure.Series{Label: "network calculus", Dash: 2, Points: []figure.Point{}}})
	return all, newExhibit(name, "blocklength", "throughput", blocklengthAxis, figure.Axis{Label: "Throughput (bits per channel use)"}, series), nil
}

// simulatedThroughput simulates a little below and a little above the exact
// limit, and finds where the line through the two tails meets the target.
func simulatedThroughput(ctx context.Context, r design.Row) (figure.Point, error) {
	const offset = 0.03 // in the logarithm of the arrival probability
	var logs [2]figure.Point
	for i, sign := range []float64{-1, 1} {
		l := r.Link
		// The link selects the random streams, so drop the bits that differ between processors.
		l.ArrivalProb = float64(float32(r.Max * math.Exp(sign*offset)))
		s, err := simulate(ctx, l, sim.Rare)
		if err != nil {
			return figure.Point{}, err
		}
		tail, _ := s.curves[link.Delay].Tail(deadline)
		logs[i] = figure.Point{Y: math.Log(tail.Value), Low: math.Log(tail.Low), High: math.Log(tail.High)}
	}
	crossing := func(below, above float64) float64 {
		return r.Throughput(r.Max * math.Exp(offset*(2*(math.Log(target)-below)/(above-below)-1)))
	}
	return figure.Point{
		X: float64(r.Blocklength), Y: crossing(logs[0].Y, logs[1].Y), Low: crossing(logs[0].High, logs[1].High), High: crossing(logs[0].Low, logs[1].Low),
	}, nil
}

const throughputParameters = "a threshold of 500 CUs, a target of 1e-3"

// tighter checks that the estimate's shortfall shrinks from one curve to another.
func tighter(statement string, loose, tight throughput) Finding {
	return Finding{
		Statement: statement, Paper: "accurate only there", Holds: tight.shortfall() < loose.shortfall(),
		Computed: fmt.Sprintf("its peak is %.0f%% low for %s and %.0f%% low for %s", tight.shortfall(), tight.exact.curve, loose.shortfall(), loose.exact.curve),
	}
}

func throughputBySNR(ctx context.Context) ([]exhibit, []Finding, error) {
	curves, e, err := throughputs(ctx, "fig4_throughput_by_snr", "10,5,2", "100", func(r design.Row) string { return fmt.Sprintf("%g dB", r.SNR) })
	if err != nil {
		return nil, nil, err
	}
	e.title, e.given, e.chosen = "Figure 4: throughput against blocklength for three SNRs", throughputParameters+", k = 100, 10 dB", "5 dB and 2 dB"
	exact, netcalc := curves[0].optimum()
	simulated := curves[0].simulated.Points[0]
	return []exhibit{e}, []Finding{
		{
			Statement: "The network-calculus throughput at 10 dB and k = 100", Paper: "about 20% off", Holds: roundsTo(curves[0].shortfall(), 20, 1),
			Computed:  fmt.Sprintf("%.5f bit/CU against the exact %.5f, so %.0f%% low", netcalc.Y, exact.Y, curves[0].shortfall()),
			Simulated: fmt.Sprintf("%.4f [%.4f, %.4f] bit/CU", simulated.Y, simulated.Low, simulated.High),
		},
		{
			Statement: "The bound predicts the best blocklength there (taken as within 5%)", Paper: "accurately", Holds: math.Abs(netcalc.X/exact.X-1) < 0.05,
			Computed: fmt.Sprintf("n = %g against the exact %g", netcalc.X, exact.X),
		},
		tighter("The network-calculus throughput is closer at low SNR", curves[0], curves[2]),
	}, nil
}

func throughputByPayload(ctx context.Context) ([]exhibit, []Finding, error) {
	curves, e, err := throughputs(ctx, "fig5_throughput_by_payload", "5", "50,100,200", func(r design.Row) string { return fmt.Sprintf("%d bits", r.InfoBits) })
	if err != nil {
		return nil, nil, err
	}
	e.title, e.given, e.chosen = "Figure 5: throughput against blocklength for three payloads", throughputParameters, "5 dB and the three payloads"
	return []exhibit{e}, []Finding{tighter("The network-calculus throughput is closer for large payloads", curves[0], curves[2])}, nil
}
