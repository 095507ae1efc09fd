package importance

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
)

func TestBranchKeepsTheWeightOfEachOutcome(t *testing.T) {
	const draws = 1 << 18
	for _, prob := range []Pair{{0.7, 0.3}, {1e-9, 1}, {1, 1}} {
		for _, want := range []Pair{{0.05, 0.1}, {0.9, 0.3}, {1.2, 0.7}, {0.2, 3.3}, {7.5, 1e6}} {
			for _, damping := range []float64{1, 0.01} {
				var got Pair
				for draw := range draws {
					no, yes := Branch(3, prob, Pair{want.No / prob.No / 3, want.Yes / prob.Yes / 3}, (float64(draw)+0.5)/draws, Limits{damping, 0.75 * damping})
					if no.Count < 0 || yes.Count < 0 || yes.Count > mostCopies+1 || damping < 1 && no.Count+yes.Count > 1 {
						t.Fatalf("%v copies give %v and %v", want, no, yes)
					}
					got = Pair{got.No + float64(no.Count)*no.Weight/draws, got.Yes + float64(yes.Count)*yes.Weight/draws}
				}
				if !scalar.EqualWithinRel(got.No, 3*prob.No, 1e-3) || !scalar.EqualWithinRel(got.Yes, 3*prob.Yes, 1e-3) {
					t.Errorf("a weight of 3 at probabilities %v, in %v copies with damping %g, becomes %v", prob, want, damping, got)
				}
			}
		}
	}
}

// Sparse chains are eliminated whole, and dense ones are left to the sweeps.
func TestAnAbsorbingChainAgreesWithADenseSolver(t *testing.T) {
	const states = 120
	random := rand.New(rand.NewPCG(1, 2))
	for _, degree := range []int{1, 2, 12} {
		moves, system, source := make([][]edge, states), mat.NewDense(states, states, nil), make([]float64, states)
		for from := range moves {
			system.Set(from, from, 1)
			source[from] = random.Float64()
			for range degree {
				move := edge{random.Int32N(states), 0.9 / float64(degree)}
				moves[from] = append(moves[from], move)
				system.Set(from, int(move.to), system.At(from, int(move.to))-move.mass)
			}
		}
		c := newAbsorbingChain(moves)
		if whole := len(c.order) == states; degree == 1 && !whole || degree == 12 && whole {
			t.Errorf("degree %d: %d states are eliminated", degree, len(c.order))
		}
		for name, solver := range map[string]struct {
			solve  func([]float64) []float64
			system mat.Matrix
		}{"flux": {c.flux, system.T()}, "value": {c.value, system}} {
			var want mat.VecDense
			if err := want.SolveVec(solver.system, mat.NewVecDense(states, source)); err != nil {
				t.Fatal(err)
			}
			for state, got := range solver.solve(append([]float64(nil), source...)) {
				if !scalar.EqualWithinRel(got, want.AtVec(state), 2e-3) {
					t.Fatalf("degree %d: the %s of state %d is %g, want %g", degree, name, state, got, want.AtVec(state))
				}
			}
		}
	}
}

// A coin is tossed until it fails. The ideal importance function takes nearly every particle to the depth.
func TestAChainLearnsTheWayDown(t *testing.T) {
	prob, random, chain := Pair{No: 0.9, Yes: 0.1}, rand.New(rand.NewPCG(3, 4)), NewChain([]Goal{{Depth: 2e-12, Floor: 2e-14}})
	var toss func(l Transition, heads uint64)
	toss = func(l Transition, heads uint64) {
		bin, importance := chain.Arrive(l, heads, prob)
		no, yes := Branch(l.Weight, prob, importance, random.Float64(), Limits{Damping: 1})
		for range no.Count {
			chain.AddScore(Transition{no.Weight, bin, false}, Score{Level: int64(heads)}, 1)
			chain.End(Transition{no.Weight, bin, false})
		}
		for range yes.Count {
			toss(Transition{yes.Weight, bin, true}, heads+1)
		}
	}
	for range 3 {
		chain.BeginIteration(1 << 15)
		for range iterationParticles {
			toss(Transition{Weight: 1}, 0)
		}
		chain.Solve(1)
	}
	g := chain.Function(10)
	for heads := range uint64(13) {
		if particles := math.Pow(0.1, float64(heads+1)) * g.bins[heads].valued.Yes; particles < 0.1 || particles > 1.5 {
			t.Errorf("%g of a particle gets past %d heads", particles, heads)
		}
		if particles := math.Pow(0.1, float64(heads+1)) * g.bins[heads].even.Yes; particles < 0.05 || particles > 0.2 {
			t.Errorf("%g of a particle would get past %d heads if that had no value", particles, heads)
		}
	}
}
