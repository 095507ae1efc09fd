package markov

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

// stepByStep returns the mass that passes at each time. It needs moves of no duration to lead to
// higher numbers.
func stepByStep(p Passage, horizon int) (passed []float64) {
	due := make([][]float64, horizon+int(2*p.Round))
	for time := range due {
		due[time] = make([]float64, p.Graph.States())
	}
	for _, s := range p.Starts {
		due[s.Time][s.State] += s.Mass
	}
	passed = make([]float64, horizon)
	for time := range passed {
		for state := range int32(p.Graph.States()) {
			for _, e := range p.Graph.from(state) {
				if mass := due[time][state] * e.prob; e.marked() {
					passed[time] += mass
				} else {
					due[time+int(e.steps)][e.to] += mass
				}
			}
		}
	}
	return passed
}

func randomPassage(t *testing.T, r *rand.Rand, hubs int) Passage {
	n, p := hubs+1+r.IntN(100), Passage{Round: int64(1 + r.IntN(80)), Shift: int64(r.IntN(7) - 3), Negligible: 1e-45}
	x := NewExplorer[int]()
	for s := range n {
		p.Starts = append(p.Starts, Start{State: x.Number(s), Time: int64(3 + r.IntN(100)), Mass: r.Float64()})
	}
	p.Graph = testkit.Must(x.Explore(t.Context(), func(s int) {
		if s < hubs {
			x.Add(s, Move{Prob: 0.95, Steps: 1, OffGrid: true})
			x.Add(hubs, Move{Prob: 0.05, Steps: 1, OffGrid: true})
			return
		}
		x.Add(s, Move{Prob: 0.5, Steps: p.Round, Mark: 1})
		x.Add(r.IntN(n), Move{Prob: 0.2, Steps: p.Round})
		x.Add(r.IntN(n), Move{Prob: 0.1, Steps: p.Round})
		if s+1 < n {
			x.Add(s+1, Move{Prob: 0.2})
		} else {
			x.Add(0, Move{Prob: 0.2, Steps: p.Round})
		}
	}))
	return p
}

func TestBothMethodsAddUpThePathsOfAPlainLoop(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 12 {
		p := randomPassage(t, r, 1+i%mostHubs)
		hubs, _ := p.hubs()
		passed := stepByStep(p, 2500+200*int(p.Round))
		for method, law := range map[string]*Law{
			"forward": testkit.Must(p.solveForward(t.Context())), "by rounds": testkit.Must(p.solveByRounds(t.Context(), hubs)),
		} {
			var tail, excess, mean, triangular float64
			for time := len(passed) - 1; time >= 0; time-- {
				x, prob := float64(int64(time)+p.Shift), passed[time]/law.Total
				tail += prob
				excess, mean, triangular = excess+tail, mean+prob*x, triangular+prob*x*(x+1)/2
				if got := [2]float64{law.Tail(int64(x)), law.Excess(int64(x))}; tail > 1e-32 && !(testkit.Close(got[0], tail, 1e-8) && testkit.Close(got[1], excess, 1e-8)) {
					t.Fatalf("%s, at %v: got %v, want %g and %g", method, x, got, tail, excess)
				}
			}
			if !testkit.Close(tail, 1, 1e-12) || !testkit.Close(law.Mean(), mean, 1e-10) || !testkit.Close(law.MeanTriangular(), triangular, 1e-10) {
				t.Fatalf("%s: the moments are %g and %g, want %g and %g", method, law.Mean(), law.MeanTriangular(), mean, triangular)
			}
		}
	}
}

// slowPassage has states that are each left once in very many rounds of 7 steps. The mass starts in step 3.
func slowPassage(t *testing.T, leaving []float64, next func(s int) int, masses ...float64) *Law {
	x := NewExplorer[int]()
	p := Passage{Round: 7, Negligible: 1e-45}
	for s, mass := range masses {
		p.Starts = append(p.Starts, Start{State: x.Number(s), Time: 3, Mass: mass})
	}
	p.Graph = testkit.Must(x.Explore(t.Context(), func(s int) {
		x.Add(s, Move{Prob: 1 - leaving[s], Steps: 7})
		if to := next(s); to == s {
			x.Add(s, Move{Prob: leaving[s], Mark: 1})
		} else {
			x.Add(to, Move{Prob: leaving[s], Steps: 7})
		}
	}))
	return testkit.Must(p.Solve(t.Context()))
}

func TestFarTailsKeepTheirDigits(t *testing.T) {
	const h = 1e-9
	stays := func(rate, rounds float64) float64 { return math.Exp(rounds * math.Log1p(-rate)) }
	own := func(s int) int { return s }
	for name, c := range map[string]struct {
		law        *Law
		tail       func(rounds float64) float64
		meanRounds float64
	}{
		"one rate": {slowPassage(t, []float64{h}, own, 1), func(k float64) float64 { return stays(h, k) }, (1 - h) / h},
		"a slower rate that is rare at first": {
			slowPassage(t, []float64{10 * h, h}, own, 1, 1e-20), func(k float64) float64 { return stays(10*h, k) + 1e-20*stays(h, k) }, (1 - 10*h) / (10 * h),
		},
		"one rate twice in a row": {
			slowPassage(t, []float64{h, h}, func(int) int { return 1 }, 1), func(k float64) float64 { return stays(h, k) + k*h*stays(h, k-1) }, (2 - h) / h,
		},
	} {
		for rounds := int64(1); c.tail(float64(rounds)) > 1e-35; rounds = rounds*3/2 + 1 {
			for _, time := range []int64{7*rounds - 3, 7*rounds + 3} {
				if got, want := c.law.Tail(time), c.tail(float64(rounds)); !testkit.Close(got, want, 1e-7) {
					t.Fatalf("%s: the tail at %d is %.10g, want %.10g", name, time, got, want)
				}
			}
			// A tail is the difference of two excesses, which have about ten digits more.
			const steps = 7_000_000
			if got, want := c.law.Excess(7*rounds)-c.law.Excess(7*rounds+steps), steps*c.tail(float64(rounds+steps/14)); !testkit.Close(got, want, 1e-5) {
				t.Fatalf("%s: the excess falls by %.10g after %d rounds, want %.10g", name, got, rounds, want)
			}
		}
		if got, want := c.law.Mean(), 3+7*c.meanRounds; !testkit.Close(got, want, 1e-9) {
			t.Errorf("%s: the mean is %.12g, want %.12g", name, got, want)
		}
	}
}

func TestAPowerTailContinuesMassOnSeveralGrids(t *testing.T) {
	x := NewExplorer[int]()
	p := Passage{Round: 5}
	inFlight := map[flight]float64{}
	for i, time := range []int64{0, 2, 3, 11} {
		s := Start{State: x.Number(i % 2), Time: time, Mass: 0.1 * float64(i+1)}
		p.Starts, inFlight[flight{s.State, time}] = append(p.Starts, s), s.Mass
	}
	p.Graph = testkit.Must(x.Explore(t.Context(), func(s int) {
		if s < 3 {
			x.Add(s, Move{Prob: 0.3, Mark: 1})
			x.Add(s+1, Move{Prob: 0.2})
			x.Add(s/2, Move{Prob: 0.5, Steps: int64(5 + 5*(s%2))})
		}
	}))
	p.Negligible = 1e-45
	want := testkit.Must(p.solveForward(t.Context()))
	got := newLaw(histogram{}, newPowerTail(t.Context(), coreOf(p.Graph, inFlight), 0, inFlight), 0, 0)
	for time := range int64(300) {
		if !testkit.Close(got.Tail(time), want.Tail(time), 1e-10) || !testkit.Close(got.Excess(time), want.Excess(time), 1e-10) {
			t.Fatalf("at %d: got %g and %g, want %g and %g", time, got.Tail(time), got.Excess(time), want.Tail(time), want.Excess(time))
		}
	}
	if !testkit.Close(got.MeanTriangular(), want.MeanTriangular(), 1e-10) {
		t.Errorf("got %g, want %g", got.MeanTriangular(), want.MeanTriangular())
	}
}

// Instants with many parcels alternate with many instants that have one.
func TestACalendarsMemoryFollowsItsParcels(t *testing.T) {
	var c calendar
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for round := range int64(300) {
		for range 10_000 {
			c.add(round, 0, 1)
		}
		taken := 0
		c.takeNext(func(due []parcel) { taken += len(due) })
		if c.add(1000+round, 0, 1); taken != 10_000 {
			t.Fatalf("%d parcels came back", taken)
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 5e6 || c.room != 300*bundleSize {
		t.Errorf("it took %d bytes, and has room for %d parcels", after.TotalAlloc-before.TotalAlloc, c.room)
	}
}
