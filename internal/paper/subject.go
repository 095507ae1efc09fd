package paper

import (
	"context"
	"fmt"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// Budgets of the two engines, and the significance level of each test.
const (
	eventPackets = 1e8
	rarePackets  = 3e5
	level        = 1e-4
)

// A subject is a link with its closed forms and, once simulated, its curves.
type subject struct {
	*analytic.Model
	link   link.Link
	curves map[link.Metric]*validate.Curve
}

// exampleLink returns the link of the paper's example at some blocklength.
func exampleLink(mode link.Mode, blocklength int) (link.Link, error) {
	errorProb, err := awgn.ErrorProb(awgn.Shannon, snrDB, infoBits, blocklength)
	return link.Link{Mode: mode, ArrivalProb: arrivalProb, Blocklength: blocklength, ErrorProb: errorProb}, err
}

// simulate runs a link, with exact counts at the thresholds.
func simulate(ctx context.Context, l link.Link, engine sim.Engine, thresholds ...int64) (*subject, error) {
	model, err := analytic.New(l)
	if err != nil {
		return nil, err
	}
	simulator, err := sim.New(sim.Config{Link: l, Engine: engine, Seed: 1, Thresholds: thresholds, Depth: 1e-15})
	if err != nil {
		return nil, err
	}
	tally, err := simulator.Run(ctx, map[sim.Engine]int64{sim.Event: eventPackets, sim.Rare: rarePackets}[engine])
	if err != nil {
		return nil, err
	}
	s := &subject{model, l, map[link.Metric]*validate.Curve{}}
	for _, metric := range []link.Metric{link.Delay, link.PeakAge} {
		if s.curves[metric], err = validate.NewCurve(tally, metric, 0.95); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// study returns a link's closed forms and, if wanted, its importance-sampled curves.
func study(ctx context.Context, l link.Link, simulated bool, thresholds ...int64) (*subject, error) {
	if simulated {
		return simulate(ctx, l, sim.Rare, thresholds...)
	}
	model, err := analytic.New(l)
	return &subject{Model: model, link: l}, err
}

func simulateExample(ctx context.Context, mode link.Mode, blocklength int, engine sim.Engine) (*subject, error) {
	l, err := exampleLink(mode, blocklength)
	if err != nil {
		return nil, err
	}
	return simulate(ctx, l, engine)
}

// testExact tests shortq's exact tails and mean against the simulation.
func (s *subject) testExact(metric link.Metric) validate.Result {
	return s.curves[metric].Test(validate.Claim{Tail: func(t int64) float64 { return s.Tail(metric, t) }, Mean: s.Mean(metric)})
}

func (s *subject) delayContradicted() bool {
	return s.testExact(link.Delay).Verdict(level) == validate.Fail
}

// marker returns the simulated tail at a threshold as a point above x, if a
// simulation has resolved it.
func (s *subject) marker(metric link.Metric, threshold int64, x float64) []figure.Point {
	if s.curves == nil {
		return nil
	}
	if i, ok := s.curves[metric].Tail(threshold); ok && i.RelativeHalfWidth() < 0.5 {
		return []figure.Point{{X: x, Y: i.Value, Low: i.Low, High: i.High}}
	}
	return nil
}

func withInterval(format string, i validate.Interval) string {
	return fmt.Sprintf(format+" ["+format+", "+format+"]", i.Value, i.Low, i.High)
}

// steps returns from, from+step, … up to and including to.
func steps(from, to, step int64) (values []int64) {
	for v := from; v <= to; v += step {
		values = append(values, v)
	}
	return values
}
