package basic

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/simtest"
)

func TestLoopsDrawTheSameUnits(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		plain := NewSource(InputsOf(testkit.DrawLink(t, 1e-3, 0.99, 100_000)))
		plain.Reset(simtest.Streams(1))
		tuned, portable := plain, plain
		var draws [3][10_000]Draw
		for i := range draws[0] {
			draws[0][i] = plain.Next()
		}
		tuned.Fill(draws[1][:])
		for block := draws[2][:]; len(block) > 0; {
			filled, packets, word := lookUpGo(&portable.Streams.Main, portable.gaps, portable.services, block)
			portable.packets += packets
			if block = block[filled:]; len(block) > 0 {
				block[0], block = portable.unitOf(word), block[1:]
			}
		}
		if !slices.Equal(draws[1][:], draws[0][:]) || !slices.Equal(draws[2][:], draws[0][:]) || tuned != plain || portable != plain {
			t.Fatal("the loops draw different units")
		}
	})
}

func TestDrawsHaveTheMomentsOfTheirInputs(t *testing.T) {
	const units = 200_000
	in := InputsOf(testkit.AtLoad(link.Sync, 0.9, 10, 0.3))
	s, gaps, services := NewSource(in), make([]float64, units), make([]float64, units)
	s.Reset(simtest.Streams(1))
	for i := range units {
		d := s.Next()
		gaps[i], services[i] = float64(d.Gap), float64(d.Service)
	}
	check := func(name string, draws []float64, moments func() (float64, float64)) {
		mean, variance := stat.MeanVariance(draws, nil)
		if want, wantVariance := moments(); !testkit.Within(mean, variance/units, want, 4) || !testkit.Close(variance, wantVariance, 0.04) {
			t.Errorf("%s: mean %g and variance %g, want %g and %g", name, mean, variance, want, wantVariance)
		}
	}
	check("gaps", gaps, in.GapMoments)
	check("services", services, in.ServiceMoments)
	if size, variance := in.SizeMoments(); !testkit.Within(float64(s.Packets())/units, variance/units, size, 4) {
		t.Errorf("%d packets in %d units, want %g each", s.Packets(), units, size)
	}
}
