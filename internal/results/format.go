package results

import (
	"fmt"
	"math"
	"strings"

	"github.com/shortq/shortq/link"
)

// MetricName returns a metric in plain words.
func MetricName(m link.Metric) string { return strings.ReplaceAll(string(m), "_", " ") }

// Count returns a phrase such as "1 point" or "2 points".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// YesNo returns a cell for a flag.
func YesNo(flag bool) string {
	if flag {
		return "yes"
	}
	return "no"
}

// Simulated formats a row's estimate for reading.
func (r Row) Simulated() string {
	if r.Bracketed {
		return Bracketed
	}
	return Probability(r.Value)
}

// Probability formats a tail for reading.
func Probability(p float64) string {
	switch {
	case math.IsNaN(p):
		return "-"
	case p == 0:
		return "0"
	}
	return fmt.Sprintf("%.3e", p)
}

// Length formats a number of CUs for reading.
func Length(cus float64) string {
	if math.IsNaN(cus) {
		return "-"
	}
	return fmt.Sprintf("%.6g", cus)
}
