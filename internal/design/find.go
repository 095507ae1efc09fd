package design

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/search"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// A finding is all that a search along the key has tried at one point.
type finding struct {
	axis      axis
	samples   search.Samples
	rows      []Row // for each sample
	isScanned bool  // every value was tried at which the tail may be jagged
}

// find searches along the key, and returns the point's row.
func (d *designer) find(ctx context.Context, p scenario.Point, metric link.Metric) (Row, error) {
	if snrs := d.codeSNRs(p); len(snrs) > 0 && (d.Range.To < snrs[0] || d.Range.From > snrs[len(snrs)-1]) {
		return Row{Status: skipped, reason: fmt.Sprintf("the code file has rows only from %g to %g dB", snrs[0], snrs[len(snrs)-1])}, nil
	}
	f, err := d.search(ctx, p, metric)
	if err != nil {
		return Row{}, err
	}
	if numbers := slices.DeleteFunc(slices.Clone(f.rows), d.hasNoLimit); !slices.ContainsFunc(numbers, func(r Row) bool { return r.Status != skipped }) {
		return numbers[len(numbers)/2], nil
	}
	var r Row
	if d.Minimizes {
		r = d.minimum(f)
	} else {
		r = d.solution(f, metric)
	}
	first, last := f.samples[0].At, f.samples[len(f.samples)-1].At
	r.canLose = slices.ContainsFunc(f.rows, func(r Row) bool { return r.canLose })
	r.searched = scenario.Range{From: f.axis.value(first), To: f.axis.value(last)}
	r.wasSearched, r.mayBeJagged = true, (!f.isScanned || f.axis.hasDips) && int64(len(f.samples)) <= last-first
	return r, nil
}

func (d *designer) hasNoLimit(r Row) bool { return math.IsInf(d.Key.Number(r.Point), 1) }

func (d *designer) search(ctx context.Context, p scenario.Point, metric link.Metric) (f finding, err error) {
	var mutex sync.Mutex
	rows := map[int64]Row{}
	f.axis = d.axisFor(p)
	problem := search.Problem{Scale: f.axis.scale, Grid: f.axis.grid, Further: f.axis.further, SeeksHighest: !d.Key.SeeksLeast(), F: func(position int64) float64 {
		r := d.evaluateAt(ctx, p, metric, f.axis.value(position))
		mutex.Lock()
		defer mutex.Unlock()
		rows[position] = r
		switch {
		case r.Status == Unknown || r.lacksBound:
			return math.NaN()
		case r.Status == Unstable || r.Status == skipped:
			return math.Inf(1)
		}
		return r.rank()
	}}
	// With periodic traffic, a tail depends on which times divide each other. A limit takes no part in that.
	if d.Key.IsDesignAxis() || d.Key.InCUs() && !d.Key.IsLimit() && (p.Period > 0 || d.Key.SetsTraffic) {
		problem.JaggedUpTo = 4 * max(16, p.Round(), p.Period)
	}
	if d.Solves() {
		problem.Limit = theory.Tolerant(d.Target)
	}
	if f.samples, err = problem.Run(ctx); err != nil {
		return f, err
	}
	_, f.isScanned = problem.ScanEnd(f.samples)
	for _, s := range f.samples {
		f.rows = append(f.rows, rows[s.At])
	}
	return f, nil
}

// solution returns the row of the least or the largest value that meets the target.
func (d *designer) solution(f finding, metric link.Metric) Row {
	runs := f.samples.Within(theory.Tolerant(d.Target))
	if last := len(runs) - 1; last >= 0 && d.searchesCode(f.rows[0].Point) {
		// A dip in a measured rate is noise, so an SNR counts only if all higher ones meet the target too.
		runs = slices.DeleteFunc(runs, func(run search.Run) bool { return run.Last < len(f.samples)-1 })
	}
	if len(runs) == 0 {
		return d.nearestMiss(f)
	}
	at, beyond := runs[len(runs)-1].Last, +1
	if d.Key.SeeksLeast() {
		at, beyond = runs[0].First, -1
	}
	r := d.answerAt(f, at, beyond)
	if next := at + beyond; next >= 0 && next < len(f.rows) && f.rows[next].Status == Unstable {
		r.isBarelyStable = r.Load() > 0.99 && r.Load() < 1
	}
	for _, run := range runs {
		r.Meets = append(r.Meets, scenario.Range{From: f.axis.value(f.samples[run.First].At), To: f.axis.value(f.samples[run.Last].At)})
		// The answer's own end has its status. Another end that is not known needs a warning too.
		for _, end := range []struct{ at, beyond int }{{run.First, -1}, {run.Last, +1}} {
			if f.isUnknown(end.at+end.beyond) && (end.at != at || end.beyond != beyond) {
				r.Warnings = append(r.Warnings, d.whyNotSearched(f, end.at, end.beyond))
			}
		}
	}
	if from := r.Meets[len(r.Meets)-1].From; d.Key.IsRate() {
		if r.Min = math.NaN(); isAge(metric) || from > d.Range.From {
			r.Min = from
		}
	}
	return r
}

// minimum returns the row of the value with the smallest tail or mean. Among values that tie, it takes
// the lowest.
func (d *designer) minimum(f finding) Row {
	runs := f.samples.Lowest()
	if len(runs) == 0 {
		r := d.nearestMiss(f)
		if r.Status == Infeasible {
			r.Status = Unstable
		}
		return r
	}
	first, last := runs[0].First, runs[len(runs)-1].Last
	at := first
	isTied := last > first && (d.Key.IsWhole() || !f.axis.scale.AreClose(f.samples[first].At, f.samples[last].At))
	if !isTied {
		at, _ = f.samples.Least()
	}
	r := d.answerAt(f, at, -1, +1)
	r.isTied = isTied
	return r
}

// answerAt returns the row of the sample that is the answer. Its status says if a better value may lie
// in one of the directions, which are -1 for lower values and +1 for higher ones.
func (d *designer) answerAt(f finding, at int, directions ...int) Row {
	r := f.rows[at]
	r.hasValue = true
	for _, direction := range directions {
		next := at + direction
		isEnd := next < 0 || next == len(f.samples)
		if f.isUnknown(next) {
			r.Warnings = append(r.Warnings, d.whyNotSearched(f, at, direction))
		}
		if r.Status == Feasible && (f.isUnknown(next) || isEnd && d.goesOn(f.axis, f.samples[at].At, direction)) {
			r.Status = map[int]Status{-1: BelowRange, +1: AboveRange}[direction]
		}
	}
	return r
}

// goesOn reports whether the key has values beyond the end of a search. Decibels have no natural end.
func (d *designer) goesOn(a axis, end int64, direction int) bool {
	next, allowed := end+int64(direction), d.Key.Allowed()
	return d.Key.InDecibels || next >= 0 && next <= a.noLimit && a.value(next) >= allowed.From && a.value(next) <= allowed.To
}

func (f finding) isUnknown(i int) bool {
	return i >= 0 && i < len(f.samples) && f.samples[i].IsUnknown()
}

func (d *designer) whyNotSearched(f finding, at, direction int) string {
	r := f.rows[at]
	return fmt.Sprintf("%s was searched only %s to %s: %s",
		d.subject(r.Point), map[int]string{-1: "down", +1: "up"}[direction], d.Key.Reading(r.Point), f.rows[at+direction].reason)
}

// subject names the key, and the blocklength if there are several.
func (d *designer) subject(p scenario.Point) string {
	if len(d.scenario.Values("blocklength")) > 1 {
		return fmt.Sprintf("at blocklength %d, %s", p.Blocklength, d.Key.Name)
	}
	return d.Key.Name
}

// nearestMiss returns the row of a point at which no value is known to meet the target. It is Unknown
// if the tail is smallest beside a value that has none.
func (d *designer) nearestMiss(f finding) Row {
	valid := slices.DeleteFunc(slices.Clone(f.rows), func(r Row) bool { return r.Status == skipped })
	r := slices.MinFunc(valid, func(a, b Row) int { return cmp.Compare(a.Load(), b.Load()) })
	unknown := slices.IndexFunc(f.rows, func(r Row) bool { return r.Status == Unknown })
	if runs := f.samples.Lowest(); len(runs) > 0 {
		first, last := runs[0].First, runs[len(runs)-1].Last
		if r = f.rows[first]; d.Key.SeeksLeast() {
			r = f.rows[last] // the most generous value
		}
		if d.searchesCode(r.Point) {
			r = f.rows[len(f.rows)-1]
		}
		allowed := d.Key.Allowed()
		isAtEnd := first == 0 && d.Range.From > allowed.From || last == len(f.samples)-1 && d.Range.To < allowed.To
		r.mayLieBeyond = d.IsGiven && first == last && isAtEnd
		unknown = slices.IndexFunc([]int{first - 1, last + 1}, f.isUnknown)
		if unknown >= 0 && (first > 0 && last < len(f.samples)-1 || first == last) {
			unknown = []int{first - 1, last + 1}[unknown]
		} else {
			unknown = -1 // a tail that is level up to an end of the range is a floor
		}
	}
	r.Status, r.Warnings = Infeasible, nil
	if unknown >= 0 {
		r.Status = Unknown
		r.reason = fmt.Sprintf("%s of %s has no exact value: %s", d.subject(r.Point), d.Key.Reading(f.rows[unknown].Point), f.rows[unknown].reason)
		r.Warnings = []string{r.reason + only(!r.HasDoppler(), "; shortq run can simulate a sweep of the values that are out of reach")}
	}
	if d.Key.SetsTraffic {
		r.Min, r.Max, r.carried = math.NaN(), math.NaN(), math.NaN()
	}
	for _, k := range scenario.PointKeys() {
		if k == d.Key || k.Text(valid[0].Point) != k.Text(valid[len(valid)-1].Point) {
			r.unsettled = append(r.unsettled, k.Name)
		}
	}
	return r
}
