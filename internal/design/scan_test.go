package design

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

var (
	scanLinks = flag.Int("links", testkit.Size(10, 400), "random links to design")
	scanSeed  = flag.Uint64("seed", 1, "of those links")
)

// A trial is a random question, with the tail at every value of a scan.
type trial struct {
	keys          map[string]string
	key           *scenario.Key
	values, tails []float64
}

// newTrial draws a small link and a key that it can take, and scans that key.
func newTrial(r *rand.Rand) (trial, bool) {
	flags := testkit.Kinds[r.IntN(len(testkit.Kinds))].Flags(r)
	l, metric := testkit.Flags(flags), link.Metrics()[r.IntN(4)]
	threshold := l.Round()*int64(2+r.IntN(12)) + r.Int64N(l.Round())
	tr := trial{keys: map[string]string{"metric": string(metric), "thresholds": fmt.Sprint(threshold)}}
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		tr.keys[input.Word(pair[0][2:])] = pair[1]
	}
	names := []string{"buffer", "max_attempts", "deadline", "period", "period", "blocklength", "feedback_delay", "error_prob", "arrival_prob", "false_nack"}
	tr.key = scenario.FindKey(names[r.IntN(len(names))])
	if delete(tr.keys, tr.key.Name); tr.key.SetsTraffic {
		l.Period, l.ArrivalProb = 0, 0
		testkit.ChangeKeys(tr.keys, "period= arrival_prob=")
	}
	if _, limited := l.Buffer.Limit(); limited && (l.Deadline > 0 || tr.key.Name == "deadline") || l.Deadline > 0 && tr.key.Name == "buffer" {
		return tr, false // such links are slow to solve
	}
	if _, limited := l.Buffer.Limit(); l.BadTime > 0 && l.Deadline == 0 && (!limited || tr.key.Name == "buffer") {
		return tr, false // and so are these
	}
	for i := range 100 {
		value := tr.key.Numbers().From + float64(i)
		if !tr.key.IsWhole() {
			value = 0.99 * math.Pow(0.93, float64(99-i))
		} else if !tr.key.InCUs() && i > 15 {
			break
		}
		tail := math.Inf(1)
		if p, err := new(scenario.Mover).Move(scenario.Point{Link: l}, tr.key, value); err == nil && p.Stable() {
			if p.Load() > 0.95 && p.Load() < 1 && p.Deadline == 0 {
				continue
			}
			model, judged := testkit.Must(analytic.NewExact(p.Link)), metric
			if metric == link.Delay {
				judged = link.LateOrLost
			}
			if isAge(metric) && model.Loss() > 0.9 {
				continue // slow to solve, and of no use
			}
			if tail = model.Tail(judged, threshold); math.IsNaN(tail) {
				continue
			}
		}
		tr.values, tr.tails = append(tr.values, value), append(tr.tails, tail)
	}
	return tr, len(tr.tails) > 0 && slices.Min(tr.tails) < 0.99
}

func (tr trial) row(t *testing.T, use loader.Use, changes string) Row {
	keys := maps.Clone(tr.keys)
	testkit.ChangeKeys(keys, changes)
	result, err := Solve(t.Context(), testkit.Must(loader.Load(t.Context(), "", keys, use)), Options{Workers: 1})
	if err != nil {
		t.Fatalf("%v: %v", keys, err)
	}
	return result.Curves[0].Rows[0]
}

// The target lies between two tails of the scan, and is often just above the smallest.
func TestSearchesAgreeWithAScan(t *testing.T) {
	t.Parallel()
	tried, broken := 0, 0
	for i := range *scanLinks {
		r := rand.New(rand.NewPCG(*scanSeed, uint64(i)))
		tr, ok := newTrial(r)
		if !ok {
			continue
		}
		levels := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(tr.tails))), func(tail float64) bool { return tail < 1e-30 || tail > 0.99 })
		if len(levels) == 0 {
			continue
		}
		tried++
		target := levels[r.IntN(1+r.IntN(len(levels)))] * 1.001
		solution := tr.row(t, loader.Solving(tr.key), fmt.Sprint("target=", target))
		if len(solution.Meets) > 1 || len(solution.Meets) == 1 && solution.Meets[0].From > solution.searched.From && solution.Meets[0].To < solution.searched.To {
			broken++
		}
		for j, value := range tr.values {
			if len(solution.Warnings) > 0 {
				break // it says that it has left some values out
			}
			said := slices.ContainsFunc(solution.Meets, func(span scenario.Range) bool { return value >= span.From && value <= span.To })
			if said != (tr.tails[j] <= target) && !testkit.Close(tr.tails[j], target, 1e-4) {
				t.Errorf("link %d, %v: %s = %g has the tail %g, and the target of %g is met in %v", i, tr.keys, tr.key.Name, value, tr.tails[j], target, solution.Meets)
				break
			}
		}
		if !tr.key.IsWhole() {
			best := tr.row(t, loader.Minimizing(tr.key), fmt.Sprintf("%s=%g:%g", tr.key.Name, tr.values[0], tr.values[len(tr.values)-1]))
			if least := slices.Min(tr.tails); !(best.rank() <= least*(1+1e-3)) {
				t.Errorf("link %d, %v: the best %s has the tail %g, and a scan finds %g", i, tr.keys, tr.key.Name, best.Value, least)
			}
		}
	}
	if t.Logf("%d questions, of which %d have a tail that is not monotone", tried, broken); broken < tried/10 {
		t.Error("too few tails that are not monotone")
	}
}
