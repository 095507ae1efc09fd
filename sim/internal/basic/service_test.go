package basic

import (
	"math"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/simtest"
)

var serviceLinks = []link.Link{
	testkit.Paper(link.Async), testkit.Paper(link.Sync),
	testkit.AtLoad(link.Sync, 0.98, 100_000, 0), testkit.AtLoad(link.Sync, 0.95, 3, 0.9), testkit.AtLoad(link.Sync, 1e-6, 100, 1e-20),
	testkit.AtLoad(link.Async, 0.5, 100_000, 0.999), testkit.AtLoad(link.Async, 0.5, 1, 0.99999),
}

func accurate(got, want float64) bool { return math.Abs(got-want) <= max(1e-9*want, 1e-18) }

// attemptsProb is the probability that some packets need exactly some attempts.
func attemptsProb(packets, attempts uint64, errorProb float64) float64 {
	if packets == 0 && attempts == 0 {
		return 1
	}
	if packets == 0 || attempts < packets {
		return 0
	}
	ways := math.Round(combin.GeneralizedBinomial(float64(attempts-1), float64(packets-1)))
	return ways * math.Pow(1-errorProb, float64(packets)) * math.Pow(errorProb, float64(attempts-packets))
}

func sizeProb(l link.Link, packets uint64) float64 {
	n, prob := float64(l.Step()), 1.0
	for k := range packets {
		prob *= (n - float64(k)) / float64(k+1) * l.ArrivalProb / (1 - l.ArrivalProb)
	}
	return prob / math.Expm1(-n*math.Log1p(-l.ArrivalProb))
}

func TestServiceTableHoldsTheServiceDistribution(t *testing.T) {
	for _, l := range serviceLinks {
		s := NewServiceSampler(InputsOf(l))
		filled := map[[2]uint64]float64{}
		for slot, steps := range s.steps {
			filled[[2]uint64{uint64(s.packets[slot]), uint64(steps) / s.attemptSteps}]++
		}
		for packets := uint64(1); packets <= 25; packets++ {
			for attempts := packets; attempts < 3000; attempts += 1 + attempts/50 {
				got, below := filled[[2]uint64{packets, attempts}]/slots, 0.0
				for i, o := range s.rest {
					if o.packets == packets && o.attempts <= attempts {
						share := (s.upTo[i] - below) / s.upTo[len(s.upTo)-1]
						got += filled[[2]uint64{}] / slots * share * attemptsProb(o.pending, attempts-o.attempts, l.ErrorProb)
					}
					below = s.upTo[i]
				}
				if want := sizeProb(l, packets) * attemptsProb(packets, attempts, l.ErrorProb); !accurate(got, want) || got == 0 && want > 1e-250 {
					t.Fatalf("%v: P(%d packets, %d attempts) = %.15g, want %.15g", l, packets, attempts, got, want)
				}
			}
		}
	}
}

func TestServicesBySampling(t *testing.T) {
	for _, l := range serviceLinks {
		const sizes = 12
		s, main, spare := NewServiceSampler(InputsOf(l)), simtest.Stream(1), simtest.Stream(2)
		probs := make([]float64, sizes*5000)
		for cell := range uint64(len(probs)) {
			probs[cell] = sizeProb(l, cell%sizes) * attemptsProb(cell%sizes, cell/sizes+1, l.ErrorProb)
		}
		testkit.CheckFit(t, "service", 3e6, func() uint64 {
			steps, packets := s.Draw(main.Uint64(), spare)
			return (steps/s.attemptSteps-1)*sizes + min(packets, sizes-1)
		}, probs)
	}
}

func TestTheGuideTableFindsWhatABinarySearchFinds(t *testing.T) {
	for _, l := range serviceLinks {
		s := NewServiceSampler(InputsOf(l))
		total, edges := s.upTo[len(s.upTo)-1], []float64{1e-300}
		for j := range guides + 1 {
			edges = append(edges, float64(j)/guides)
		}
		for _, sum := range s.upTo {
			edges = append(edges, sum/total)
		}
		for _, edge := range edges {
			for _, share := range []float64{math.Nextafter(edge, 0), edge, math.Nextafter(edge, 1)} {
				if want := sort.SearchFloat64s(s.upTo, share*total); share < 1 && s.find(share) != want {
					t.Fatalf("%v: outcome %d at %v, want %d", l, s.find(share), share, want)
				}
			}
		}
	}
}
