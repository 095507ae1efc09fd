package vector_test

import (
	"context"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/event"
	"github.com/shortq/shortq/sim/internal/lindley"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// forEachKernels skips where the processor has none. .ci/run also runs this package's tests on an
// emulated processor that has them all.
func forEachKernels(t *testing.T, test func(*testing.T, *vector.Kernels)) {
	if vector.Best() == nil {
		t.Skip("this processor or build has no vector kernels")
	}
	for _, k := range vector.Available() {
		t.Run(k.Name, func(t *testing.T) { test(t, k) })
	}
}

func sameChunks(a, b simtest.Worker, packets uint64) bool {
	chunk := func(w simtest.Worker) tally.Chunk {
		return testkit.Must(w.Simulate(context.Background(), packets, simtest.Streams(1)))
	}
	return reflect.DeepEqual(chunk(a), chunk(b))
}

func lindleyAgrees(l link.Link, k *vector.Kernels, o collect.Options, packets uint64) bool {
	return sameChunks(lindley.New(l, k).NewWorker(o), lindley.New(l, nil).NewWorker(o), packets)
}

func TestKernelsKeepTheSamplesOfAnyLinkOfThePaper(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		testkit.CheckSlow(t, 40, func(t *rapid.T) {
			l := testkit.DrawLink(t, 1e-3, 0.99, 100_000)
			age := rapid.Bool().Draw(t, "age")
			var thresholds []int64
			for _, gaps := range rapid.SliceOfN(rapid.Float64Range(0.01, 3), 0, 4).Draw(t, "thresholds") {
				thresholds = append(thresholds, int64(gaps/l.ArrivalProb))
			}
			if !lindleyAgrees(l, k, collect.Options{Grid: tally.NewGrid(thresholds, l.Step()), Age: age}, 5000) {
				t.Fatal("the chunk is not that of the scalar loops")
			}
		})
	})
}

func TestKernelsKeepTheSamplesAtTheirLimits(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		for flags, batched := range map[string]bool{
			"--mode async --arrival-prob 1e-3 --blocklength 100 --error-prob 0.28":     true,
			"--mode sync --arrival-prob 1e-3 --blocklength 100 --error-prob 0.28":      true,
			"--mode async --arrival-prob 1e-4 --blocklength 5001 --error-prob 0.1":     true, // the least delay is in a split bin
			"--mode async --arrival-prob 1.9e-7 --blocklength 100 --error-prob 0":      true, // some gaps are too long
			"--mode async --arrival-prob 6.95e-6 --blocklength 100000 --error-prob .3": true, // and some delays
			"--mode async --arrival-prob 1e-4 --blocklength 1 --error-prob 0.999":      true, // most services are unusual
			"--mode async --arrival-prob 1e-9 --blocklength 100 --error-prob 0.28":     false,
			"--mode async --arrival-prob 9e-7 --blocklength 100000 --error-prob 0.9":   false,
		} {
			l := testkit.Flags(flags)
			for _, thresholds := range [][]int64{nil, {4097, 5001, 1e7 + 1}} {
				if !lindleyAgrees(l, k, collect.Options{Grid: tally.NewGrid(thresholds, l.Step()), Age: true}, 100_000) {
					t.Errorf("%s: the chunk is not that of the scalar loops", flags)
				}
			}
			if (basic.NewBlockSampler(new(basic.NewSource(basic.InputsOf(l))), k) != nil) != batched {
				t.Errorf("%s: want blocks to be %v", flags, batched)
			}
		}
	})
}

func TestKernelsKeepTheSamplesOfTheEventEngine(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		for _, flags := range []string{"--period 400", "--arrival-prob 0.5", "--arrival-prob 1e-3", "--arrival-prob 1e-7", "--arrival-prob 1e-9"} {
			l := testkit.Flags("--blocklength 100 --error-prob 0.28 --buffer 2 " + flags)
			p := event.Plan(l)
			if !sameChunks(event.New(l, p, k).NewWorker(collect.Options{}), event.New(l, p, nil).NewWorker(collect.Options{}), 10_000) {
				t.Errorf("%s: the chunk is not that of the scalar loops", flags)
			}
		}
	})
}

// Unusual units can be of any length, however short those of the tables are. Here they come from
// other inputs than the tables do.
func TestKernelsLeaveWhatWouldOverflow(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		for name, lengthen := range map[string]func(*basic.Inputs) (delay uint64){
			"gap":             func(in *basic.Inputs) uint64 { in.GapRate = 1e-9; return 0 },
			"service":         func(in *basic.Inputs) uint64 { in.AttemptSteps = 1 << 20; return 0 },
			"unusual service": func(in *basic.Inputs) uint64 { in.ErrorProb = 1 - 1e-7; return 0 },
			"delay":           func(*basic.Inputs) uint64 { return vector.Limit - 1 },
		} {
			in := basic.InputsOf(testkit.Flags("--arrival-prob 1e-4 --blocklength 1 --error-prob 0.999"))
			blocks := basic.NewBlockSampler(new(basic.NewSource(in)), k)
			delay := lengthen(&in)
			s := basic.NewSource(in)
			s.Reset(simtest.Streams(1))
			before, accepted := s, true
			for i := 0; accepted && i < 20; i++ { // not every block has an unusual gap
				before = s
				accepted = blocks.Fill(&s, new(vector.Block), delay)
			}
			if accepted || s != before {
				t.Errorf("a long %s is accepted, or has moved the source", name)
			}
		}
	})
}

func TestKernelsKnowEveryEdge(t *testing.T) {
	if vector.Bins != tally.BinCount || vector.TableBits != 64-random.FreeLow {
		t.Fatal("the kernels have other sizes")
	}
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		got, want, block := collect.NewHistograms(collect.Options{}), collect.NewHistograms(collect.Options{}), new(vector.Block)
		for bin := uint64(4); tally.BinEdge(bin) < vector.Limit; {
			for i := range vector.Size {
				gap := min(tally.BinEdge(bin), vector.Limit) - 2 + uint64(i%2)
				block.Gaps[i], block.Services[i] = uint32(gap), 1
				want.Add(1, gap+1)
				bin += uint64(i % 2)
			}
			delays, peaks := got.Counters()
			_, delaySum, peakSum := k.Serve(block, delays, peaks, 1, 1, got.BlockFloor())
			got.AddBlock(block, 1, delaySum, peakSum)
		}
		if !reflect.DeepEqual(got, want) {
			t.Error("the counts are not those of the scalar loop")
		}
	})
}

// Random words all but never come close to a threshold, so some are put there.
func TestKernelsFindOnlyTheAttemptsThatTheWordsSay(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		for _, probs := range [][vector.MostAttempts]float64{{0.28, 0.28, 0.28, 0.28}, {0.7, 0.5, 0.01, 0.8}, {}, {0.6}} {
			var thresholds [vector.MostAttempts]uint64
			for i, prob := range probs {
				thresholds[i] = random.Threshold(prob)
			}
			var words [vector.Size + vector.MostAttempts - 1]uint64
			var attempts [vector.Size]uint32
			s, found := simtest.Stream(5), 0
			for range 40 {
				for i := range words {
					if words[i] = s.Uint64(); random.Below(s, 8) == 0 {
						words[i] = thresholds[random.Below(s, vector.MostAttempts)] + (random.Below(s, 3)-1)<<random.Below(s, 35)
					}
				}
				k.Attempts(&words, &thresholds, &attempts)
				for i, got := range attempts {
					failures := 0
					for failures < vector.MostAttempts && words[i+failures] < thresholds[failures] {
						failures++
					}
					if got != 0 && (int(got) != failures+1 || failures == vector.MostAttempts) {
						t.Fatalf("%v: %d attempts for %d failures", probs, got, failures)
					}
					found += int(min(got, 1))
				}
			}
			if found < 30*vector.Size {
				t.Errorf("%v: only %d results", probs, found)
			}
		}
	})
}

func TestKernelsDrawTheWordsAndGapsOfAStream(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		for _, rate := range []float64{0.5, 1e-3, 1e-7, 1e-9, 1e-12} {
			g, fast, plain := random.NewGapSampler(rate), simtest.Stream(3), simtest.Stream(3)
			table, width := g.Table()
			var words [vector.Size]uint64
			var gaps [vector.Size]uint32
			for block := range 80 {
				if block%2 == 0 {
					k.Gaps(&fast.PCGSource, table, uint32(width), &words, &gaps)
				} else {
					k.Words(&fast.PCGSource, &words)
				}
				for i, word := range words {
					if word != plain.Uint64() || block%2 == 0 && gaps[i] != uint32(g.LookUp(word)) {
						t.Fatalf("rate %g, block %d: word %d or its gap is not that of the stream", rate, block, i)
					}
				}
			}
		}
	})
}
