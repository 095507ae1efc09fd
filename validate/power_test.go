package validate

import (
	"sync"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A mistake turns the true link into a wrong claim.
type mistake struct {
	name  string
	claim func(t *testing.T, l link.Link, metric link.Metric) Claim
}

func wrongLink(name string, change func(*link.Link)) mistake {
	return mistake{name, func(t *testing.T, l link.Link, metric link.Metric) Claim {
		change(&l)
		return truth(t, l, metric)
	}}
}

// wrongTail makes no claim about the mean, which would often give it away.
func wrongTail(name string, change func(tail func(int64) float64, threshold, step int64) float64) mistake {
	return mistake{name, func(t *testing.T, l link.Link, metric link.Metric) Claim {
		exact := truth(t, l, metric).Tail
		return Claim{Tail: func(threshold int64) float64 { return change(exact, threshold, l.Step()) }}
	}}
}

func tooLargeBelow(name string, depth float64) mistake {
	return wrongTail(name, func(tail func(int64) float64, threshold, _ int64) float64 {
		if tail(threshold) < depth {
			return 1.5 * tail(threshold)
		}
		return tail(threshold)
	})
}

// TestPower judges each claim as the run command would for one point: both
// metrics, with the default alpha shared between them.
func TestPower(t *testing.T) {
	t.Run("event", func(t *testing.T) {
		checkPower(t, sim.Event, 1e8, []mistake{
			wrongLink("ε 0.2% high", func(l *link.Link) { l.ErrorProb *= 1.002 }),
			wrongLink("ε 0.2% low", func(l *link.Link) { l.ErrorProb *= 0.998 }),
			wrongLink("λ 1% high", func(l *link.Link) { l.ArrivalProb *= 1.01 }),
			wrongLink("λ 1% low", func(l *link.Link) { l.ArrivalProb *= 0.99 }),
			wrongLink("other mode", func(l *link.Link) {
				l.Mode = map[link.Mode]link.Mode{link.Sync: link.Async, link.Async: link.Sync}[l.Mode]
			}),
			wrongTail("a step late", func(tail func(int64) float64, threshold, step int64) float64 { return tail(threshold - step) }),
			wrongTail("a step early", func(tail func(int64) float64, threshold, step int64) float64 { return tail(threshold + step) }),
			tooLargeBelow("1.5 times below 1e-5", 1e-5),
		})
	})
	t.Run("rare", func(t *testing.T) {
		checkPower(t, sim.Rare, 3e5, []mistake{tooLargeBelow("1.5 times below 1e-10", 1e-10)})
	})
}

func checkPower(t *testing.T, engine sim.Engine, packets int64, mistakes []mistake) {
	const alpha = 0.001 / 2
	for _, mode := range testkit.Modes {
		l := testkit.Paper(mode)
		claims, caught := make([][2]Claim, len(mistakes)), make([][3]rate, len(mistakes))
		for i, m := range mistakes {
			claims[i] = [2]Claim{m.claim(t, l, link.Delay), m.claim(t, l, link.PeakAge)}
		}
		var mu sync.Mutex
		forSeeds(t, sim.Config{Link: l, Engine: engine}, packets, max(2, *study/5), func(tally *sim.Tally) {
			for i, claim := range claims {
				delay := curveOf(tally, link.Delay).Test(claim[0]).Verdict(alpha) == Fail
				peak := curveOf(tally, link.PeakAge).Test(claim[1]).Verdict(alpha) == Fail
				mu.Lock()
				for j, failed := range []bool{delay || peak, delay, peak} {
					caught[i][j].count(failed)
				}
				mu.Unlock()
			}
		})
		for i, c := range caught {
			t.Logf("| %s | %s | %.1f | %.1f | %.1f |", mistakes[i].name, mode, 100*c[0].share(), 100*c[1].share(), 100*c[2].share())
			if c[0].share() < 0.95 {
				t.Errorf("%s, %s: caught in %v runs", mode, mistakes[i].name, c[0])
			}
		}
	}
}
