package campaign_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// BenchmarkSolver times the exact values of each link of solved.csv: all four curves at 5,000
// thresholds, on one core. Beside that it times the rare engine with two workers, to 2% at 1e-12 or
// for a minute at most. A link that the rare engine refuses has no ratio.
func BenchmarkSolver(b *testing.B) {
	var times, ratios []float64
	for i, ref := range testkit.SolvedReferences() {
		b.Run(fmt.Sprint(i+1), func(b *testing.B) {
			for b.Loop() {
				m := testkit.Must(analytic.NewExact(ref.Link))
				for _, metric := range link.Metrics() {
					if err := m.Covers(metric); err != nil {
						b.Fatal(err)
					}
					for threshold := range int64(5000) {
						m.Tail(metric, threshold*ref.Link.Step())
					}
				}
			}
			own := b.Elapsed().Seconds() / float64(b.N)
			times = append(times, own)
			if sim.Rare.Supports(ref.Link) != nil {
				return
			}
			keys, began := rareKeys(ref), time.Now()
			keys["thresholds"], keys["precision"] = "", "0.02"
			fixture.Folder(b, keys)
			ratios = append(ratios, time.Since(began).Seconds()/own)
			b.ReportMetric(ratios[len(ratios)-1], "rare/solver")
		})
	}
	slices.Sort(times)
	slices.Sort(ratios)
	if len(ratios) > 0 {
		fmt.Printf("solver: median %.3g s, longest %.3g s; rare/solver: least %.3g, median %.3g\n",
			times[len(times)/2], times[len(times)-1], ratios[0], ratios[len(ratios)/2])
	}
}
