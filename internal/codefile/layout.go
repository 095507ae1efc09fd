package codefile

import (
	"maps"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// The header is looked for this far into a file, in lines of at most this many bytes.
const (
	sampleLines   = 1000
	longestHeader = 10_000
)

// A layout is the header of a CSV file, and how its lines are cut into cells.
type layout struct {
	header
	input.Splitter
	separator  rune
	isHeadless bool // the file names no columns, so the header is assumed
}

func newLayout(separator rune) layout {
	return layout{Splitter: input.NewSplitter(separator), separator: separator}
}

// bySpaces reports whether cells are separated by blanks, so that a missing cell shifts the later cells.
func (l *layout) bySpaces() bool { return l.separator == ' ' }

// findLayout finds the header of a CSV file. It looks for one with an error rate, then for one
// with counts, and then for two columns with no header. The first of these that fits the row
// below it is taken, since a title may read like a header.
func findLayout(file string, lines []string) (layout, error) {
	candidates := slices.DeleteFunc([]layout{findHeader(lines, namesRate), findHeader(lines, namesCounts)},
		func(l layout) bool { return l.line == 0 })
	headless, columns := numbersOnly(lines)
	fitting := slices.IndexFunc(candidates, func(l layout) bool { return l.fitsFirstRow(lines) })
	switch {
	case fitting < 0 && columns == 2 && !slices.ContainsFunc(candidates, func(l layout) bool { return !isComment(lines[l.line-1]) }):
		return headless, nil
	case len(candidates) == 0 && columns > 2 && lineAboveNumbers(lines).line == 0:
		return headless, input.Errorf("%s: has no header, and %d columns, of which only two can be read without one; add a first line that names every column, "+
			"with snr_db and error_prob among them. If each curve is a row, transpose the table first", file, columns)
	case len(candidates) == 0:
		return headless, refuseColumns(file, lines)
	}
	found := candidates[max(fitting, 0)]
	if i := slices.IndexFunc(lines[:found.line-1], found.isAllNumbers); i >= 0 {
		return found, input.Errorf("%s:%d: is a row above the header; move it, or start it with #", file, i+1)
	}
	found.assumeSNR(lines)
	return found, found.refuseRepeats(file)
}

// A headerTest reports whether a line's names give an error rate in some way.
type headerTest func(header) bool

func namesRate(h header) bool { return h.has(errorProb) }

// namesCounts is the headerTest for counts with no rate. It adds counts with likely names to the header.
func namesCounts(h header) bool {
	if h.has(errorProb) {
		return false
	}
	h.assume(errorCount)
	h.assume(frameCount)
	return h.hasCounts()
}

// findHeader returns the last line before the first row that passes a test, since a title may pass it
// too. A comment counts only if no other line does. The result has line 0 if no line passes.
func findHeader(lines []string, passes headerTest) (found layout) {
	for i, line := range lines[:min(len(lines), sampleLines)] {
		if found.line > 0 && (found.isRow(line) || line == lines[found.line-1]) {
			break
		}
		l := layoutOf(i+1, line, passes)
		if l.line > 0 && (found.line == 0 || isComment(lines[found.line-1]) || !isComment(line)) {
			found = l
		}
	}
	if found.line > 0 {
		found.allowForRowNames(lines[found.line:])
	}
	return found
}

// fitsFirstRow reports whether the first line of data below the header is a row of its table.
func (l *layout) fitsFirstRow(lines []string) bool {
	for _, line := range lines[l.line:] {
		if cells := l.Split(line); l.holdsData(lines, line, cells) {
			return l.isRow(line) && l.fits(cells)
		}
	}
	return false
}

// holdsData reports whether a line is neither empty, a comment nor the header again.
func (l *layout) holdsData(lines []string, line string, cells []string) bool {
	return !input.HoldsNoData(cells) && (l.isHeadless || line != lines[l.line-1])
}

// fits reports whether a row's cells can be matched to the columns.
func (l *layout) fits(cells []string) bool {
	return len(cells) == len(l.names) || len(cells) < len(l.names) && !l.bySpaces()
}

// A unit after a space belongs to the name before it.
var joinUnits = strings.NewReplacer(" (", "(", " [", "[")

// layoutOf reads a line as a header, with the separator that gives the most known
// names. Spaces also occur within names, so they separate only if nothing else does.
func layoutOf(number int, line string, passes headerTest) (best layout) {
	if len(line) > longestHeader {
		return best
	}
	if isComment(line) {
		line = strings.TrimLeft(line, "#% ")
	}
	for _, separator := range input.Separators {
		l := newLayout(separator)
		if l.bySpaces() {
			if best.line > 0 {
				break
			}
			line = joinUnits.Replace(line)
		}
		l.header = newHeader(number, l.Split(line))
		if passes(l.header) && len(l.index) > len(best.index) {
			best = l
		}
	}
	return best
}

func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%")
}

func isNumber(cell string) bool {
	_, err := input.ParseCell(cell)
	return err == nil
}

func (l *layout) isRow(line string) bool {
	measured := errorProb
	if !l.has(errorProb) {
		measured = errorCount
	}
	return !isComment(line) && isNumber(l.cell(l.Split(line), measured))
}

func (l *layout) isAllNumbers(line string) bool {
	cells := l.Split(line)
	return len(cells) > 1 && !slices.ContainsFunc(cells, func(cell string) bool { return !isNumber(cell) })
}

// isOtherHeader reports whether a line is a comment that names the columns differently from
// the header, as when two files of NumPy's savetxt are joined.
func (l *layout) isOtherHeader(line string) bool {
	if !isComment(line) {
		return false
	}
	other := newHeader(0, l.Split(strings.TrimLeft(line, "#% ")))
	givesRate := other.has(errorProb) || !l.has(errorProb) && namesCounts(other)
	if l.has(snrDB) && quantityOf(l.name(snrDB)) == "" {
		other.assume(snrDB)
	}
	return givesRate && len(other.index) >= len(l.index) && !maps.Equal(other.index, l.index)
}

// allowForRowNames allows for R's write.table, which starts each row with its quoted
// name and gives that column no cell in the header. Without the quotes, row numbers
// could not be told from an SNR of 1, 2, 3 dB.
func (l *layout) allowForRowNames(lines []string) {
	for _, line := range lines {
		cells := l.Split(line)
		if input.HoldsNoData(cells) {
			continue
		}
		quotesAll := strings.Count(line, `"`) >= 2*len(cells)
		if len(cells) != len(l.names)+1 || !strings.HasPrefix(line, `"`) || quotesAll {
			return
		}
	}
	l.names = slices.Insert(l.names, 0, "")
	for q := range l.index {
		l.index[q]++
	}
}
