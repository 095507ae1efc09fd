package claim

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// parseFile reads the rows into a table for each curve that they are for.
func parseFile(path, text string, l *layout, by selectors, s Selection) (*File, error) {
	if l.threshold < 0 {
		return parseMeans(path, text, l, by, s)
	}
	faults := input.LineFaults{File: path}
	thresholds := &thresholdReader{cuTime: s.All[0].CUTime}
	if unit := l.unitOf(l.threshold); unit != percentUnit {
		thresholds.unit = unit
	}
	rows, labels := l.readRows(text, by, thresholds, &faults)
	switch {
	case len(rows) == 0 && len(labels) > 0:
		return nil, cmp.Or(faults.Err(), input.Errorf("%s: has no row with both a threshold and a value of %s", path, l.valueName))
	case len(rows) == 0:
		return nil, cmp.Or(faults.Err(), input.Errorf("%s: has no rows below its header", path))
	case holdsLogarithms(rows) && (!s.Terms.LowerBound || !slices.ContainsFunc(rows, func(r tableRow) bool { return r.value > 0 })):
		return nil, input.Errorf("%s: the values are negative, as logarithms are; want the probabilities themselves (10^x for log10 values)", path)
	}
	slices.SortStableFunc(rows, func(a, b tableRow) int {
		return cmp.Or(cmp.Compare(a.curve, b.curve), cmp.Compare(a.threshold, b.threshold))
	})
	f := &File{tables: map[string]*Table{}, selectors: by, Metrics: by.metrics()}
	f.notes = slices.Concat(l.describeReading(path, thresholds), l.doubtUnits(), l.notes)
	rounding := roundingOf(rows) // one program printed them all
	var strays []tableRow
	ofRun := by.labelsOf(s.All)
	for len(rows) > 0 {
		count, _ := slices.BinarySearchFunc(rows, rows[0].curve+1, func(r tableRow, curve int32) int { return cmp.Compare(r.curve, curve) })
		t, label := &Table{rows: rows[:count], rounding: rounding, terms: s.Terms, thresholds: thresholds}, labels[rows[0].curve]
		rows = rows[count:]
		if !ofRun[label] {
			strays = append(strays, t.rows...)
			continue
		}
		t.check(l.valueName, &faults)
		f.tables[label] = t
	}
	if len(strays) > 0 {
		f.notes = append(f.notes, describeStrays(path, len(strays), int(strays[0].line)))
	}
	return f, faults.Err()
}

func describeStrays(path string, count, firstLine int) string {
	return fmt.Sprintf("%s of %s, such as line %d, fit no point of the run, and went unused.", prose.Count(count, "row"), path, firstLine)
}

// labelRow is that of the selectors, for a row that has no more cells than the header.
func (l *layout) labelRow(line int, cells []string, by selectors, faults *input.LineFaults) (string, bool) {
	if len(cells) > l.columns {
		faults.Add(line, fmt.Sprintf("has %d cells", len(cells)),
			fmt.Sprintf("where %d are expected; with decimal commas, the columns must be separated by semicolons or tabs", l.columns))
		return "", false
	}
	return by.labelRow(line, cells, faults)
}

// data yields each line of data, by its number, with at least l.columns cells.
func (l *layout) data(text string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.SplitSeq(text, "\n") {
			number++
			if number <= l.first || line == l.header {
				continue
			}
			cells := l.Split(line)
			if !input.HoldsNoData(cells) && !yield(number, append(cells, make([]string, max(0, l.columns-len(cells)))...)) {
				return
			}
		}
	}
}

// readRows goes through the text twice, which costs less than keeping its cells. It also
// returns the label of each curve. Where it is no plain table, rows may lack a value.
func (l *layout) readRows(text string, by selectors, thresholds *thresholdReader, faults *input.LineFaults) (rows []tableRow, labels []string) {
	count, inPercent := 0, l.unitOf(l.value) == percentUnit
	for _, cells := range l.data(text) {
		thresholds.learn(cells[l.threshold], cells[l.value])
		count++
	}
	rows = make([]tableRow, 0, count)
	curves, thresholdLabel := map[string]int32{}, thresholdName
	if !thresholds.isInCUs() {
		thresholdLabel = "threshold"
	}
	for line, cells := range l.data(text) {
		label, ok := l.labelRow(line, cells, by, faults)
		if _, known := curves[label]; !known {
			curves[label], labels = int32(len(labels)), append(labels, label)
		}
		if !ok || l.valueName != valueName && isMissing(cells[l.value]) {
			continue
		}
		threshold, thresholdErr := thresholds.read(cells[l.threshold])
		if thresholdErr != nil {
			faults.Add(line, thresholdLabel+": "+input.Quote(cells[l.threshold]), thresholdErr.Error())
		}
		value, err := input.ParseCell(cells[l.value])
		if err != nil {
			faults.Add(line, l.valueName+": "+input.Quote(cells[l.value]), err.Error()+"; want a probability")
		} else if inPercent && !strings.HasSuffix(cells[l.value], "%") {
			value = value.Shifted(-2)
		}
		if thresholdErr == nil && err == nil {
			rows = append(rows, newRow(line, curves[label], threshold, value))
		}
	}
	return rows, labels
}

func holdsLogarithms(rows []tableRow) bool {
	const noise = 1e-6 // no 1 − CDF is further below 0
	negative, positive := 0, 0
	for _, r := range rows {
		if r.value < -noise {
			negative++
		} else if r.value > noise {
			positive++
		}
	}
	return negative > 0 && negative >= positive
}

// check reports values that no CCDF can have.
func (t *Table) check(valueName string, faults *input.LineFaults) {
	value := func(r tableRow) string { return fmt.Sprintf("%s: %g", valueName, r.value) }
	sound := true
	for i, r := range t.rows {
		switch {
		case r.value < -max(t.rounding.noise.most, subtractionNoise) && !t.terms.LowerBound:
			faults.Add(int(r.line), value(r), "is negative; want a probability")
		case r.value > 1+input.SingleNoise && !t.terms.UpperBound && t.terms.Tolerance == 0:
			faults.Add(int(r.line), value(r), "is above 1; want a probability (a percentage needs its %), --upper-bound for a bound, or the name "+meanName+" for a column of means")
		case i > 0 && r.threshold == t.rows[i-1].threshold && r.value != t.rows[i-1].value:
			faults.Add(int(r.line), fmt.Sprintf("threshold %g, as on line %d,", r.threshold, t.rows[i-1].line), "already has another value; for a sweep, name a column after each key that varies")
		default:
			continue
		}
		sound = false
	}
	// Frames have another length at each point, so all their rows count.
	claimed := slices.DeleteFunc(slices.Clone(t.rows), func(r tableRow) bool {
		return t.thresholds.unit != framesUnit && !t.terms.covers(reading{}.wholeCUs(r.threshold, 0))
	})
	from, to, rises := t.terms.findRise(len(claimed), func(i int) (float64, float64) { return claimed[i].value, t.slack(claimed[i], reading{}) })
	if sound && rises {
		faults.Add(int(claimed[to].line), fmt.Sprintf("%s rises to %g from %g on line %d;", valueName, claimed[to].value, claimed[from].value, claimed[from].line), wantTail)
	}
}
