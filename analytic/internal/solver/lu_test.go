package solver

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/internal/testkit"
)

// BenchmarkAgainstLU times the stationary law of each reference link's chain beside SciPy's sparse LU.
// It also reports LU's largest relative difference among the states with over 1e-30 of the visits.
func BenchmarkAgainstLU(b *testing.B) {
	var ratios []float64
	for i, ref := range testkit.SolvedReferences() {
		b.Run(fmt.Sprint(i+1), func(b *testing.B) {
			s := New(ref.Link)
			steady, err := findSteadyState(b.Context(), s.formulations[0], s.negligible())
			if err != nil {
				steady = testkit.Must(findSteadyState(b.Context(), s.formulations[1], s.negligible()))
			}
			graph, own := steady.chain.Graph(), math.Inf(1)
			for b.Loop() {
				for range 5 {
					began := time.Now()
					testkit.Must(graph.Stationary(b.Context()))
					own = min(own, time.Since(began).Seconds())
				}
			}

			var moves bytes.Buffer
			graph.EachMove(func(from, to int32, prob float64) { fmt.Fprintln(&moves, from, to, prob) })
			peer := exec.CommandContext(b.Context(), "/usr/bin/python3", "../../../bench/peers/lu.py", fmt.Sprint(floats.MaxIdx(steady.visits)))
			peer.Stdin = &moves
			var numbers []float64
			for text := range strings.FieldsSeq(string(testkit.Must(peer.Output()))) {
				numbers = append(numbers, testkit.Must(strconv.ParseFloat(text, 64)))
			}
			var worst float64
			for state, visits := range steady.visits {
				off := math.Abs(numbers[1+state]/visits - 1)
				if visits > 1e-3 && !(off < 1e-6) {
					b.Errorf("state %d has %g of the visits, and %g by LU", state, visits, numbers[1+state])
				}
				if visits > 1e-30 {
					worst = max(worst, off)
				}
			}
			ratios = append(ratios, numbers[0]/own)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(graph.States()), "states")
			b.ReportMetric(numbers[0]/own, "LU/GTH")
			b.ReportMetric(math.Log10(worst+1e-17), "log10-difference")
		})
	}
	slices.Sort(ratios)
	fmt.Printf("LU/GTH: least %.3g, median %.3g\n", ratios[0], ratios[len(ratios)/2])
}
