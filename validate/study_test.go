package validate

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"runtime"
	"sort"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

var study = flag.Int("study", 0, "run the full calibration and power study with this many seeds a case")

// A depth picks the row of a curve at which coverage is measured: by its exact
// tail, or by the hits that a run expects there.
type depth struct {
	name       string
	tail, hits float64
}

var (
	eventDepths = []depth{{"body", 0.3, 0}, {"1e4", 0, 1e4}, {"1000", 0, 1000}, {"100", 0, 100}, {"10", 0, 10}, {"1", 0, 1}, {"0.01", 0, 0.01}}
	rareDepths  = []depth{{"body", 0.3, 0}, {"1e-3", 1e-3, 0}, {"1e-6", 1e-6, 0}, {"1e-9", 1e-9, 0}, {"1e-12", 1e-12, 0}}
)

// A rate counts how often something happened.
type rate struct{ yes, of float64 }

func (r *rate) count(happened bool) {
	if r.of++; happened {
		r.yes++
	}
}

func (r *rate) add(o rate)    { r.yes, r.of = r.yes+o.yes, r.of+o.of }
func (r rate) share() float64 { return r.yes / r.of }

// exceeds reports whether the rate is above a limit by more than sampling error.
// The level allows for the few thousand comparisons of a full study.
func (r rate) exceeds(limit float64) bool {
	return r.yes > 0 && 1-distuv.Binomial{N: r.of, P: limit}.CDF(r.yes-1) < 1e-5
}

func (r rate) fallsBelow(limit float64) bool { return rate{r.of - r.yes, r.of}.exceeds(1 - limit) }

// An outcome sums up one case and metric over all seeds.
type outcome struct {
	below5, below01, inconclusive rate
	mean                          rate
	covered                       []rate // by depth
}

// forSeeds runs a configuration from every seed, in parallel.
func forSeeds(t *testing.T, config sim.Config, packets int64, seeds int, visit func(*sim.Tally)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for seed := range seeds {
		config.Seed = uint64(seed + 1)
		s, err := sim.New(config)
		if err != nil {
			t.Fatal(err)
		}
		group.Go(func() error {
			tally, err := s.Run(t.Context(), packets)
			if err == nil {
				visit(tally)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
}

// truth returns the claim of a link's closed forms, remembering its tails.
func truth(t *testing.T, l link.Link, metric link.Metric) Claim {
	m, err := analytic.New(l)
	if err != nil {
		t.Fatal(err)
	}
	var known sync.Map
	return Claim{Mean: m.Mean(metric), Tail: func(threshold int64) float64 {
		tail, ok := known.Load(threshold)
		if !ok {
			tail = m.Tail(metric, threshold)
			known.Store(threshold, tail)
		}
		return tail.(float64)
	}}
}

func curveOf(tally *sim.Tally, metric link.Metric) *Curve {
	c, err := NewCurve(tally, metric, 0.95)
	if err != nil {
		panic(err)
	}
	return c
}

func calibrate(t *testing.T, config sim.Config, packets int64, seeds int, depths []depth) [2]outcome {
	var (
		outcomes   [2]outcome
		claims     [2]Claim
		thresholds [2][]int64
		mu         sync.Mutex
	)
	for i, metric := range testkit.Metrics {
		claims[i], outcomes[i].covered = truth(t, config.Link, metric), make([]rate, len(depths))
		for _, d := range depths {
			tail := min(0.3, cmp.Or(d.tail, d.hits/float64(packets)))
			thresholds[i] = append(thresholds[i], int64(sort.Search(1e12, func(x int) bool { return claims[i].Tail(int64(x)) <= tail })))
		}
		config.Thresholds = append(config.Thresholds, thresholds[i]...)
	}
	forSeeds(t, config, packets, seeds, func(tally *sim.Tally) {
		for i, metric := range testkit.Metrics {
			curve, o := curveOf(tally, metric), &outcomes[i]
			result := curve.Test(claims[i])
			mu.Lock()
			o.below5.count(result.PValue < 0.05)
			o.below01.count(result.PValue < 0.001)
			o.inconclusive.count(result.Verdict(math.SmallestNonzeroFloat64) == Inconclusive)
			mean, _ := curve.Mean()
			o.mean.count(mean.Low <= claims[i].Mean && claims[i].Mean <= mean.High)
			for j, threshold := range thresholds[i] {
				got, ok := curve.Tail(threshold)
				exact := claims[i].Tail(threshold)
				o.covered[j].count(ok && got.Low <= exact && exact <= got.High)
			}
			mu.Unlock()
		}
	})
	return outcomes
}

func (o outcome) check(t *testing.T, name string, depths []depth) {
	if o.below5.exceeds(0.05) || o.below01.exceeds(0.001) {
		t.Errorf("%s: p < 0.05 in %v runs, p < 0.001 in %v", name, o.below5, o.below01)
	}
	if o.mean.fallsBelow(0.93) {
		t.Errorf("%s: the mean is covered in %v runs", name, o.mean)
	}
	for j, covered := range o.covered {
		if covered.fallsBelow(0.93) {
			t.Errorf("%s: depth %s is covered in %v runs", name, depths[j].name, covered)
		}
	}
	if o.inconclusive.yes == 0 && o.covered[0].exceeds(0.98) {
		t.Errorf("%s: the body is covered in %v runs, so its intervals are too wide", name, o.covered[0])
	}
}

// TestCalibration measures error rates with true formulas. Each line that it
// prints pools both modes, both metrics and every ε; the checks are for each.
func TestCalibration(t *testing.T) {
	seeds, loads, errorProbs := 60, []float64{0.14, 0.9}, []float64{0.28}
	if *study > 0 {
		seeds, loads, errorProbs = *study, []float64{0.02, 0.14, 0.5, 0.9, 0.98}, []float64{0, 0.28, 0.9}
	}
	for _, run := range []struct {
		name    string
		engine  sim.Engine
		depths  []depth
		packets func(load float64) float64
	}{
		{"short", sim.Event, eventDepths, func(float64) float64 { return 2e4 }},
		{"long", sim.Event, eventDepths, func(load float64) float64 { return max(5e5, 4e3/math.Pow(1-load, 2)) }},
		{"rare", sim.Rare, rareDepths, func(load float64) float64 { return max(3e4, 6e3/math.Pow(1-load, 2)) }},
	} {
		t.Run(run.name, func(t *testing.T) {
			for _, load := range loads {
				pooled, packets := outcome{covered: make([]rate, len(run.depths))}, int64(math.Round(run.packets(load)))
				lowest, highestBody := 1.0, 0.0
				for _, errorProb := range errorProbs {
					for _, mode := range testkit.Modes {
						config := sim.Config{Link: testkit.AtLoad(mode, load, 20, errorProb), Engine: run.engine}
						for i, o := range calibrate(t, config, packets, seeds, run.depths) {
							o.check(t, fmt.Sprint(config.Link, testkit.Metrics[i]), run.depths)
							pooled.below5.add(o.below5)
							pooled.below01.add(o.below01)
							pooled.inconclusive.add(o.inconclusive)
							pooled.mean.add(o.mean)
							for j, covered := range o.covered {
								pooled.covered[j].add(covered)
								lowest = min(lowest, covered.share())
							}
							highestBody = max(highestBody, o.covered[0].share())
						}
					}
				}
				pooled.check(t, fmt.Sprint("load ", load), run.depths)
				line := fmt.Sprintf("| %g | %.0e | %.2f | %.3f | %.0f | %.1f |", load, float64(packets),
					100*pooled.below5.share(), 100*pooled.below01.share(), 100*pooled.inconclusive.share(), 100*pooled.mean.share())
				for _, covered := range pooled.covered {
					line += fmt.Sprintf(" %.1f |", 100*covered.share())
				}
				t.Logf("%s %.1f | %.1f |", line, 100*lowest, 100*highestBody)
			}
		})
	}
}
