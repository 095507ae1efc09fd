package claim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/validate"
)

// meanName is the column that makes a file a table of means.
const meanName = "mean_cu"

// exactMean is the column of summary.csv to test. Its mean_cu is the simulated mean.
const exactMean = "exact_mean_cu"

// A listedMean is one row of a table of means.
type listedMean struct {
	value float64
	// rounding is half a unit in the last digit.
	rounding float64
	line     int
	terms    Terms
}

// findMeans returns the layout of a table of means. A file that has tails too is one only if column asks for its means.
func findMeans(text, column string) (l layout, ok bool) {
	lines := firstLines(text)
	for _, separator := range input.Separators {
		l := layout{Splitter: input.NewSplitter(separator), threshold: -1}
		for i, line := range lines {
			names := l.namesIn(line)
			has := func(name string) bool { return slices.ContainsFunc(names, means(name)) }
			if l.valueName = cmp.Or(input.Word(column), meanName); column == "" && has(exactMean) && has("mean_low") {
				l.valueName = exactMean
			}
			if !has(meanName) || !has(l.valueName) || slices.ContainsFunc(names, isNumber) {
				continue
			}
			l.first, l.header, l.names, l.columns = i+1, line, names, len(names)
			l.alignNames(lines)
			l.value = l.only(means(l.valueName))
			if strings.ContainsAny(line, "#%") && !l.fitsFirstRow(lines) {
				continue // it is a remark
			}
			hasTails := slices.ContainsFunc(names, thresholdTest(names)) || has(valueName)
			return l, !hasTails || input.Word(column) == meanName
		}
	}
	return layout{}, false
}

// fitsFirstRow reports whether the row below the header has a cell for each name, and a mean.
func (l *layout) fitsFirstRow(lines []string) bool {
	rows, _ := l.rows(lines)
	return len(rows) > 0 && len(rows[0]) == l.columns && l.value >= 0 && (isNumber(rows[0][l.value]) || isMissing(rows[0][l.value]))
}

// mayBeClaim reports a column that is not the mean, and does not say which curve a row is for.
func mayBeClaim(name string) bool {
	k, _ := keyOf(name)
	return k == nil && !means(meanName)(name) && !slices.Contains([]string{"", metricName, pointName, scenario.Load.Name}, input.Word(name))
}

// parseMeans reads a mean for each curve that a row is for.
func parseMeans(path, text string, l *layout, by selectors, s Selection) (*File, error) {
	if l.value < 0 {
		return nil, input.Errorf("%s:%d: the header names %s twice", path, l.first, l.valueName)
	}
	if s.Terms.From > 0 || s.Terms.To > 0 {
		return nil, input.Errorf("%s: is a table of means, which has no thresholds for --from and --to", path)
	}
	if i := slices.IndexFunc(l.names, mayBeClaim); i >= 0 && s.Column == "" && l.valueName != exactMean {
		return nil, input.Errorf("%s:%d: the column %s is no key, and may be a claim too; to test the means, give --column %s, and to test tails, name their columns %s and %s",
			path, l.first, input.Quote(l.names[i]), meanName, thresholdName, valueName)
	}
	f := &File{means: map[string]*listedMean{}, selectors: by}
	faults, ofRun := input.LineFaults{File: path}, by.labelsOf(s.All)
	var strays []int
	for line, cells := range l.data(text) {
		label, ok := l.labelRow(line, cells, by, &faults)
		if !ok || isMissing(cells[l.value]) {
			continue
		}
		n, err := input.ParseCell(cells[l.value])
		switch cell, earlier := l.valueName+": "+input.Quote(cells[l.value]), f.means[label]; {
		case err != nil:
			faults.Add(line, cell, err.Error()+"; want a positive number of CUs")
		case !(n.Float() > 0 && n.Float() < 1e100):
			faults.Add(line, cell, "is out of range; want a positive number of CUs")
		case !ofRun[label]:
			strays = append(strays, line)
		case earlier != nil && earlier.value != n.Float():
			faults.Add(line, cell, fmt.Sprintf("is for the same point as line %d; for a sweep, name a column after each key that varies", earlier.line))
		default:
			f.means[label] = &listedMean{n.Float(), math.Pow10(min(n.Place, 0))/2 + input.SingleNoise*n.Float(), line, s.Terms}
		}
	}
	if len(f.means)+len(strays) == 0 {
		return nil, cmp.Or(faults.Err(), input.Errorf("%s: has no row with a value of %s", path, l.valueName))
	}
	if l.columns > len(by)+1 {
		f.notes = append(f.notes, fmt.Sprintf("Assumed: in %s, %s is the claimed mean, and no other column is a claim.", path, l.describe(l.value)))
	}
	if f.Metrics = by.metrics(); len(strays) > 0 {
		f.notes = append(f.notes, describeStrays(path, len(strays), strays[0]))
	}
	return f, faults.Err()
}

func (m *listedMean) slips() []reading { return meanSlips }

// judge fails a mean only if every number that rounds to it fails. It passes one that needs its rounding
// only if that is slight, and the claim is no bound.
func (m *listedMean) judge(s subject, as reading, level float64) (judgement, error) {
	const slight = 1e-3
	if err := refuseLost("--claim", s); err != nil {
		return judgement{}, err
	}
	written := m.terms.judgeMean(as.mean(m.value, s), s, level)
	if written.verdict != validate.Fail {
		return written, nil
	}
	low, high := as.mean(m.value-m.rounding, s), as.mean(m.value+m.rounding, s)
	nearest := m.terms.judgeMean(max(low, min(high, written.worst.Value)), s, level)
	if nearest.verdict == validate.Fail {
		return written, nil
	}
	written.result.PValue, written.verdict, written.doubt = nearest.result.PValue, nearest.verdict, nearest.doubt
	if m.terms.isBound() || m.rounding > slight*m.value {
		written.verdict = validate.Inconclusive
		written.doubt = fmt.Sprintf("the mean on line %d fits only if it is rounded, and fails as written; give more digits", m.line)
	}
	return written, nil
}
