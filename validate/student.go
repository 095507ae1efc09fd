package validate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// belowEveryMedian is just below the median of |T| for Student's T, whatever its degrees of
// freedom.
const belowEveryMedian = 0.674

// twoSided returns P(|T| > z) for Student's T.
func twoSided(z, freedom float64) float64 {
	return 2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.Survival(z)
}

// studentQuantile returns the z with P(|T| > z) = 1 − confidence.
//
// gonum's Quantile is far off above a confidence of 0.999999 once there are some
// 23,000 degrees of freedom, while its Survival stays accurate. So the quantile
// is kept only if Survival confirms it, and is otherwise found by bisection.
func studentQuantile(confidence, freedom float64) float64 {
	missed := 1 - confidence
	z := -distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(missed / 2)
	if math.Abs(twoSided(z, freedom)-missed) <= 1e-6*missed {
		return z
	}
	low, high := 0.0, 1.0
	for twoSided(high, freedom) > missed {
		low, high = high, 2*high
	}
	for range 52 {
		if middle := (low + high) / 2; twoSided(middle, freedom) > missed {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
