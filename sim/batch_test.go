package sim

import (
	"context"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/vector"
)

// forEachKernels skips where the processor has none. .ci/run also has the tests whose names
// start with TestKernels run on an emulated one that has them all.
func forEachKernels(t *testing.T, test func(*testing.T, *vector.Kernels)) {
	if vector.Best() == nil {
		t.Skip("this processor or build has no vector kernels")
	}
	for _, k := range vector.Available() {
		t.Run(k.Name, func(t *testing.T) { test(t, k) })
	}
}

// chunkWith returns the first chunk of a simulation, at any size.
func chunkWith(s *Simulator, k *vector.Kernels, packets uint64) chunk {
	s.kernels = k
	return testkit.Must(s.newWorker().simulate(context.Background(), packets, testStream(1), testStream(2)))
}

func TestKernelsKeepTheSamplesOfAnyLinkOfThePaper(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		testkit.CheckSlow(t, 40, func(t *rapid.T) {
			c := Config{Link: testkit.DrawLink(t, 1e-3, 0.99, 100_000)}
			if rapid.Bool().Draw(t, "age") {
				c.Metrics = []link.Metric{link.Age}
			}
			for _, gaps := range rapid.SliceOfN(rapid.Float64Range(0.01, 3), 0, 4).Draw(t, "thresholds") {
				c.Thresholds = append(c.Thresholds, int64(gaps/c.Link.ArrivalProb))
			}
			s := testkit.Must(New(c))
			if !reflect.DeepEqual(chunkWith(s, k, 5000), chunkWith(s, nil, 5000)) {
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
			for _, thresholds := range [][]int64{nil, {4097, 5001, 1e7 + 1}} {
				s := simulator(t, Config{Link: testkit.Flags(flags), Metrics: []link.Metric{link.Age}, Thresholds: thresholds})
				if !reflect.DeepEqual(chunkWith(s, k, 100_000), chunkWith(s, nil, 100_000)) {
					t.Errorf("%s: the chunk is not that of the scalar loops", flags)
				}
				if s.kernels = k; (s.newWorker().(*eventWorker).batcher != nil) != batched {
					t.Errorf("%s: want batches to be %v", flags, batched)
				}
			}
		}
	})
}

// Unusual units can be of any length, however short those of the tables are.
func TestKernelsLeaveWhatWouldOverflow(t *testing.T) {
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		for name, spoil := range map[string]func(*source) (delay uint64){
			"gap":     func(s *source) uint64 { s.gaps.width <<= 20; return 0 },
			"service": func(s *source) uint64 { s.services.attemptSteps <<= 20; return 0 },
			"delay":   func(*source) uint64 { return vector.Limit - 1 },
		} {
			s := seededSource(testkit.Flags("--mode async --arrival-prob 1e-4 --blocklength 1 --error-prob 0.999"), 1)
			b := newBatcher(k, vectorTables(s))
			delay, refused := spoil(s), false
			for range 100 {
				before := s.position
				if refused = !b.draw(s, delay); refused {
					if s.position != before {
						t.Errorf("a long %s has moved the source", name)
					}
					break
				}
			}
			if !refused {
				t.Errorf("a long %s is accepted", name)
			}
		}
	})
}

func TestKernelsKnowEveryEdge(t *testing.T) {
	if vector.Bins != binCount || vector.TableBits != 64-serviceLow {
		t.Fatal("the kernels have other sizes")
	}
	forEachKernels(t, func(t *testing.T, k *vector.Kernels) {
		b := newBatcher(k, &vector.Tables{AttemptSteps: 1})
		got, want := newQueue(nil), newQueue(nil)
		for bin := uint64(4); binEdge(bin) < vector.Limit; {
			for i := range blockSize {
				d := draw{gap: min(binEdge(bin), vector.Limit) - 2 + uint64(i%2), service: 1}
				b.block.Gaps[i], b.block.Services[i] = uint32(d.gap), uint32(d.service)
				want.next(d)
				bin += uint64(i % 2)
			}
			b.serve(got, nil)
		}
		if !reflect.DeepEqual(got, want) {
			t.Error("the counts are not those of the scalar loop")
		}
	})
}

// Random words all but never come close to a cut, so these are put there.
func TestKernelsHintOnlyWhatTheCoinsSay(t *testing.T) {
	for _, k := range append(vector.Available(), nil) {
		for _, probs := range [][]float64{{0.28}, {0.7, 0.5, 0.01, 0.8}, {0}, {0.6, 0.95}} {
			coins, random, hinted := newCoinRun(probs...), testStream(5), 0
			tape := tape{kernels: k, coins: &coins}
			for range 40 {
				for i := range tape.words {
					if tape.words[i] = random.Uint64(); random.below(8) == 0 {
						tape.words[i] = coins.cuts[random.below(vector.Coins)] + (random.below(3)-1)<<random.below(35)
					}
				}
				tape.hint()
				for i, hint := range tape.hints[:vector.Size] {
					if want := coins.attempts(tape.words[i:]); hint != 0 && uint64(hint) != want {
						t.Fatalf("%v: a hint of %d for %d attempts", probs, hint, want)
					}
					hinted += int(min(hint, 1))
				}
			}
			if hinted < 30*vector.Size {
				t.Errorf("%v: only %d hints", probs, hinted)
			}
		}
	}
}

func TestKernelsKeepATapeToItsStream(t *testing.T) {
	for _, k := range append(vector.Available(), nil) {
		for _, rate := range []float64{0, 0.5, 1e-3, 1e-7, 1e-9, 1e-12} {
			tape, main := tape{kernels: k}, testStream(3)
			if rate > 0 {
				tape.sampler = newGapSampler(rate)
			}
			tape.load(main)
			spares := [2]stream{testStream(4), testStream(4)}
			for i := range 20_000 {
				var got, want uint64
				if rate > 0 && i%3 > 0 {
					got, want = uint64(tape.gap(&spares[0])), tape.sampler.draw(main.Uint64(), &spares[1])
				} else {
					got, want = tape.Uint64(), main.Uint64()
				}
				if got != want {
					t.Fatalf("rate %g, draw %d: %d, but the stream gives %d", rate, i, got, want)
				}
			}
		}
	}
}
