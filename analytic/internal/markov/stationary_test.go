package markov

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

// graphOf explores a model with whole numbers as its states, from state 0. It also returns the states.
func graphOf(t *testing.T, moves func(s int, add func(to int, m Move))) (*Graph, []int) {
	t.Helper()
	x := NewExplorer[int]()
	x.Number(0)
	return testkit.Must(x.Explore(t.Context(), func(s int) { moves(s, x.Add) })), x.States
}

func TestABirthAndDeathChainHasItsGeometricLaw(t *testing.T) {
	for _, c := range []struct {
		up     float64
		length int
	}{{1e-3, 40}, {0.49, 3000}, {0.9, 2000}} {
		g, states := graphOf(t, func(s int, add func(int, Move)) {
			add(min(s+1, c.length), Move{Prob: c.up})
			add(max(s-1, 0), Move{Prob: 1 - c.up})
		})
		visits := testkit.Must(g.Stationary(t.Context()))
		ratio, top := c.up/(1-c.up), 0
		if ratio > 1 {
			top = c.length
		}
		for i, s := range states {
			want := math.Pow(ratio, float64(s-top)) * (1 - min(ratio, 1/ratio))
			if want > 1e-130 && !testkit.Close(visits[i], want, 1e-11) || want < 1e-160 && visits[i] > 1e-150 {
				t.Fatalf("%+v: state %d has %g, want %g", c, s, visits[i], want)
			}
		}
	}
}

// The probabilities range over 30 decades, so that a subtraction would lose the small states.
func TestEveryStateOfARandomChainIsInBalance(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n, reach := 2+r.IntN(80), 1+r.IntN(10)
		g, _ := graphOf(t, func(s int, add func(int, Move)) {
			rest := 1.0
			for range r.IntN(3) {
				prob := 0.3 * math.Pow(10, -30*math.Pow(r.Float64(), 4))
				add(max(0, s-reach+r.IntN(2*reach))%n, Move{Prob: prob})
				rest -= prob
			}
			add((s+1)%n, Move{Prob: rest})
		})
		visits := testkit.Must(g.Stationary(t.Context()))
		inflow := make([]float64, len(visits))
		g.EachMove(func(from, to int32, prob float64) { inflow[to] += visits[from] * prob })
		for s := range visits {
			if !(visits[s] > 0) || !testkit.Close(inflow[s], visits[s], 1e-12) {
				t.Fatalf("state %d of %d has the visits %g and the inflow %g", s, n, visits[s], inflow[s])
			}
		}
	}
}

func TestARingOfPhasesIsCutAtOnePhase(t *testing.T) {
	const phases, levels = 500, 20
	g, _ := graphOf(t, func(s int, add func(int, Move)) {
		next, level := (s/levels+1)%phases*levels, s%levels
		add(next+min(level+1, levels-1), Move{Prob: 0.3})
		add(next+max(level-1, 0), Move{Prob: 0.7})
	})
	if cut := g.findCutSet(g.closedClasses()[0], nil); len(cut.states) > 2*levels || len(cut.states)+len(cut.others) != phases*levels {
		t.Errorf("%d states are cut, and %d are not", len(cut.states), len(cut.others))
	}
}

func TestOnlyTheClassThatTheStartLeadsToCounts(t *testing.T) {
	g, _ := graphOf(t, func(s int, add func(int, Move)) { add([]int{1, 2, 3, 2}[s], Move{Prob: 1}) })
	if visits := testkit.Must(g.Stationary(t.Context())); [4]float64(visits) != [4]float64{0, 0, 0.5, 0.5} {
		t.Errorf("the visits are %v", visits)
	}
	g, _ = graphOf(t, func(s int, add func(int, Move)) {
		add(max(s, 1), Move{Prob: 0.5})
		add([]int{2, 1, 2}[s], Move{Prob: 0.5})
	})
	if _, err := g.Stationary(t.Context()); !errors.Is(err, ErrSeveralClasses) {
		t.Errorf("two classes give the error %v", err)
	}
}

func TestAChainThatIsTooLargeIsRefused(t *testing.T) {
	endless := func(ctx context.Context) error {
		x := NewExplorer[int]()
		x.Number(0)
		_, err := x.Explore(ctx, func(s int) { x.Add(s+1, Move{Prob: 1}) })
		return err
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if large, stopped := endless(t.Context()), endless(ended); !errors.Is(large, ErrStates) || !errors.Is(stopped, context.Canceled) {
		t.Errorf("the errors are %v and %v", large, stopped)
	}

	// Random moves leave no small cut set and no band.
	r := rand.New(rand.NewPCG(1, 2))
	g, _ := graphOf(t, func(_ int, add func(int, Move)) {
		for range 4 {
			add(r.IntN(20_000), Move{Prob: 0.25})
		}
	})
	if _, err := g.Stationary(t.Context()); !errors.As(err, new(LimitError)) {
		t.Errorf("a dense chain gives the error %v", err)
	}
}
