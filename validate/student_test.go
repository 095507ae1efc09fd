package validate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/internal/testkit"
)

// With many degrees of freedom the quantile is z + (z³+z)/(4ν), for the normal
// quantile z, up to terms in 1/ν².
func TestStudentQuantileInLongRuns(t *testing.T) {
	for _, confidence := range []float64{0.5, 0.95, 0.999999, 0.9999999, 0.999999999} {
		z := -distuv.UnitNormal.Quantile((1 - confidence) / 2)
		for freedom := 1e4; freedom < 3e8; freedom *= 1.3 {
			want := z + (z*z*z+z)/(4*freedom)
			if got := studentQuantile(confidence, freedom); !testkit.Close(got, want, 1e-5) {
				t.Errorf("confidence %g, ν = %.0f: got %g, want %g", confidence, freedom, got, want)
			}
		}
		cauchy := 1 / math.Tan(math.Pi*(1-confidence)/2)
		if got := studentQuantile(confidence, 1); !testkit.Close(got, cauchy, 1e-5) {
			t.Errorf("confidence %g, ν = 1: got %g, want %g", confidence, got, cauchy)
		}
	}
}

func TestNoMedianIsBelowTheLeast(t *testing.T) {
	for freedom := 0.01; freedom < 1e9; freedom *= 3 {
		if p := twoSided(belowEveryMedian, freedom); !(p > 0.5) {
			t.Errorf("with %g degrees of freedom, P(|T| > %g) = %g", freedom, belowEveryMedian, p)
		}
	}
}
