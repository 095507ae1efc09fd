package campaign

import (
	"context"
	"math"
	"sort"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A need is a forecast, from the exact values, of what a point's rarest
// threshold takes. It informs warnings and the time left, and never a result.
type need struct {
	point     scenario.Point
	metric    link.Metric
	threshold int64
	tail      float64
	bySolver  bool // the tail comes from the link's Markov chain
	atMost    bool // the tail is only a bound
	// toResolve is the packets that give the precision or, without one, about ten
	// independent hits. It does not hold for the rare engine.
	toResolve float64
	cluster   float64 // the cluster size in packets, on any link but the paper's
	blind     bool    // some tail has no exact value, and is left out
}

// forecastAllowance is how long exact values may hold up a run for the sake of a forecast.
const forecastAllowance = 200 * time.Millisecond

// needFor leaves out the exact values that exceed the limit, which may be nil.
func needFor(ctx context.Context, s *scenario.Scenario, p scenario.Point, limit *theory.TimeLimit) need {
	ctx, end := limit.Start(ctx)
	defer end()
	n := need{point: p, tail: 1}
	delivered := 1.0 // the share of the units that give a sample
	for _, metric := range s.Metrics {
		reached := sort.Search(len(s.Thresholds), func(i int) bool { return !p.IsPapers() && neverReached(p.Link, metric, s.Thresholds[i]) })
		if reached == 0 {
			continue
		}
		threshold := s.Thresholds[reached-1]
		exact := theory.Of(s).Evaluate(ctx, p.Link, metric, []int64{threshold})
		tail := exact.Tails[0]
		atMost := exact.Method.IsNegligible(tail)
		if atMost {
			tail = theory.Negligible
		}
		n.blind = n.blind || math.IsNaN(tail)
		if tail <= n.tail {
			n.metric, n.threshold, n.tail = metric, threshold, tail
			n.bySolver, n.atMost, delivered = exact.Method.IsChain(), atMost, 1
			if exact.Loss > 0 {
				delivered = max(1-exact.Loss, 1e-16)
			}
		}
	}
	load, hits := p.Load(), 10.0
	if s.Precision > 0 {
		hits = math.Pow(distuv.UnitNormal.Quantile((1+s.Confidence)/2)/s.Precision, 2)
	}
	cluster := math.Pow((1+load)/(1-load), 2)
	if !p.IsPapers() {
		n.cluster = sim.Clump(p.Link)
		cluster = max(n.cluster, 1/delivered)
	}
	n.toResolve = cluster * max(200, hits/n.tail)
	return n
}
