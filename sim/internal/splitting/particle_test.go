package splitting

import (
	"context"
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/event"
	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// arbitrary is a controller that splits particles and plays roulette as the keys of their bins fall.
type arbitrary struct{ *Worker }

func (arbitrary) importance(_ *particle, bin uint64, _ importance.Pair) importance.Pair {
	bin *= 0x9e3779b97f4a7c15
	return importance.Pair{No: 0.6 + float64(bin>>62)/2, Yes: 0.6 + float64(bin>>60&3)/2}
}

// misguided returns a worker that needs no pilot run. A start is an entrance state wherever the unit's
// staleness is at most some steps.
func misguided(l link.Link, mostStaleness int64) *Worker {
	const never = model.Never
	e := New(l, 1e-12, random.Key{})
	rules := newRules(l, e.plan.Diffusion, e.floor)
	rules.entrances = entranceSet{most: [...]int64{never, never, mostStaleness, never, never}, good: true, bad: true}
	rules.rare = rareFaults{below: 0.31, inBad: true, starts: 2} // far commoner than real ones
	e.pilot = &pilotResult{rules: *rules, aggregation: newAggregation(l, rules, e.plan.Diffusion, make([]savedStart, 1))}
	w := e.NewWorker(nil)
	if err := w.prepare(context.Background()); err != nil {
		panic(err)
	}
	w.tree.controller = arbitrary{w}
	return w
}

func runMisguided(t *testing.T, l link.Link, mostStaleness, packets int64) *tally.Tally {
	w := misguided(l, mostStaleness)
	return simtest.Run(t, w, tally.Layout{Step: l.Step(), Prior: w.engine.Prior(), Floor: w.engine.floor}, w.engine.plan.Schedule(plan.SmallestChunk), packets)
}

// Particles are a third statement of the model, and no importance function may bias them. Each
// comparison fails with a probability of about 1e-7.
func TestParticlesAgreeWithTheEventEngineOnAnyLink(t *testing.T) {
	testkit.CheckSlow(t, testkit.Size(30, 100), func(rt *rapid.T) {
		l := testkit.DrawGeneral(rt)
		if l.Validate() != nil {
			rt.Skip()
		}
		// Arbitrary roulette leaves few trees to carry the long excursions, and so short a run would miss those.
		p := event.Plan(l)
		if p.CheckLength(plan.MostCUs) != nil || CheckReach(l, p) != nil || p.Prior.ClusterSize*p.Diffusion.Service/p.Diffusion.Round > 40 {
			rt.Skip()
		}
		packets, e := int64(6000*p.Prior.Overload*p.MeanSize), event.New(l, p, vector.Best())
		events := simtest.Run(t, e.NewWorker(collect.Options{Age: true}), tally.Layout{Key: [32]byte{1}, Step: l.Step(), Prior: p.Prior}, e.Schedule(), 4*packets)
		if events.Basis(link.Delay).Samples < 4000 {
			rt.Skip()
		}
		mean, _ := events.Mean(link.PeakAge)
		usual := int64(mean.Value)/l.Step() + 1
		particles := runMisguided(t, l, usual, packets)
		for _, metric := range link.Metrics() {
			for _, threshold := range []int64{0, usual * l.Step() / 2, usual * l.Step(), testkit.Lost} {
				estimate := func(sum *tally.Tally) tally.Estimate {
					e, _ := sum.Tail(metric, threshold)
					if threshold == 0 {
						e, _ = sum.Mean(metric)
					}
					return e
				}
				got, want := estimate(particles), estimate(events)
				variance := got.Variance + want.Variance + 10*(got.Increment*got.Increment+want.Increment*want.Increment)
				if !testkit.Within(got.Value, variance, want.Value, 6) {
					rt.Fatalf("%+v: %s at %d is %+v, and %+v by events", l, metric, threshold, got, want)
				}
			}
		}
	})
}

func TestEveryFieldMovesTheParticles(t *testing.T) {
	testkit.CheckEveryFieldMatters(t, Fields, func(l link.Link) (value, variance float64) {
		e, _ := runMisguided(t, l, model.Never, 3e4).Tail(link.Delay, 7)
		return e.Value, e.Variance
	})
}

// greedy wants ever more copies of every particle.
type greedy struct{ *Worker }

func (greedy) importance(*particle, uint64, importance.Pair) importance.Pair {
	return importance.Pair{No: 1e30, Yes: 1e30}
}

func TestAMisjudgedTreeEndsOrSaysSo(t *testing.T) {
	w := misguided(testkit.Flags("--period 25 --blocklength 10 --error-prob 0.2"), 25)
	w.tree.controller, w.tree.allowance, w.tree.mostEvents = greedy{w}, 10, 1e5
	if _, err := w.Simulate(t.Context(), 4, simtest.Streams(1)); err != nil {
		t.Errorf("with damping: %v", err)
	}
	w.tree.allowance = 1e9
	if _, err := w.Simulate(t.Context(), 1, simtest.Streams(1)); !errors.Is(err, errEndless) {
		t.Errorf("without: %v", err)
	}
}
