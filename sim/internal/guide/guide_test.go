package guide

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
)

func TestBranchKeepsTheWeightOfEachAnswer(t *testing.T) {
	const lots = 1 << 18
	for _, chance := range []Pair{{0.7, 0.3}, {1e-9, 1}, {1, 1}} {
		for _, want := range []Pair{{0.05, 0.1}, {0.9, 0.3}, {1.2, 0.7}, {0.2, 3.3}, {7.5, 1e6}} {
			for _, thrift := range []float64{1, 0.01} {
				var got Pair
				for lot := range lots {
					no, yes := Branch(3, chance, Pair{want.No / chance.No / 3, want.Yes / chance.Yes / 3}, (float64(lot)+0.5)/lots, Temper{thrift, 0.75 * thrift})
					if no.Count < 0 || yes.Count < 0 || yes.Count > mostCopies+1 || thrift < 1 && no.Count+yes.Count > 1 {
						t.Fatalf("%v copies give %v and %v", want, no, yes)
					}
					got = Pair{got.No + float64(no.Count)*no.Weight/lots, got.Yes + float64(yes.Count)*yes.Weight/lots}
				}
				if !scalar.EqualWithinRel(got.No, 3*chance.No, 1e-3) || !scalar.EqualWithinRel(got.Yes, 3*chance.Yes, 1e-3) {
					t.Errorf("a weight of 3 at chances %v, in %v copies with thrift %g, becomes %v", chance, want, thrift, got)
				}
			}
		}
	}
}

// Sparse chains are eliminated whole, and dense ones are left to the sweeps.
func TestAChainAgreesWithADenseSolver(t *testing.T) {
	const states = 120
	random := rand.New(rand.NewPCG(1, 2))
	for _, degree := range []int{1, 2, 12} {
		moves, system, source := make([][]share, states), mat.NewDense(states, states, nil), make([]float64, states)
		for from := range moves {
			system.Set(from, from, 1)
			source[from] = random.Float64()
			for range degree {
				move := share{random.Int32N(states), 0.9 / float64(degree)}
				moves[from] = append(moves[from], move)
				system.Set(from, int(move.to), system.At(from, int(move.to))-move.mass)
			}
		}
		c := newChain(moves)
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

// A coin is tossed until it fails. The ideal guide takes nearly every walker to the depth.
func TestAChartLearnsTheWayDown(t *testing.T) {
	chance, random, chart := Pair{No: 0.9, Yes: 0.1}, rand.New(rand.NewPCG(3, 4)), NewChart([]Aim{{Depth: 2e-12, Floor: 2e-14}})
	var toss func(l Leg, heads uint64)
	toss = func(l Leg, heads uint64) {
		cell, worth := chart.Arrive(l, heads, chance)
		no, yes := Branch(l.Weight, chance, worth, random.Float64(), Temper{Thrift: 1})
		for range no.Count {
			chart.Score(Leg{no.Weight, cell, false}, Outcome{Level: int64(heads)}, 1)
			chart.End(Leg{no.Weight, cell, false})
		}
		for range yes.Count {
			toss(Leg{yes.Weight, cell, true}, heads+1)
		}
	}
	for range 3 {
		chart.Begin(1 << 15)
		for range roundWalkers {
			toss(Leg{Weight: 1}, 0)
		}
		chart.Solve(1)
	}
	g := chart.Guide(10)
	for heads := range uint64(13) {
		if walkers := math.Pow(0.1, float64(heads+1)) * g.cells[heads].valued.Yes; walkers < 0.1 || walkers > 1.5 {
			t.Errorf("%g of a walker gets past %d heads", walkers, heads)
		}
		if walkers := math.Pow(0.1, float64(heads+1)) * g.cells[heads].even.Yes; walkers < 0.05 || walkers > 0.2 {
			t.Errorf("%g of a walker would get past %d heads if that had no value", walkers, heads)
		}
	}
}
