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
	bySpaces bool // cells are separated by blanks, so a missing cell shifts the later cells
}

// findLayout finds the header of a CSV file. Of the lines before the first row, it takes the
// last that names an error rate, since a title may name an error rate too. A comment counts
// only if no other line does.
func findLayout(file string, lines []string) (layout, error) {
	var found layout
	for i, line := range lines[:min(len(lines), sampleLines)] {
		if found.line > 0 && (found.isRow(line) || line == lines[found.line-1]) {
			break
		}
		l := layoutOf(i+1, line)
		if l.has(errorProb) && (found.line == 0 || isComment(lines[found.line-1]) || !isComment(line)) {
			found = l
		}
	}
	if found.line == 0 {
		return found, input.Errorf("%s: is no result file of AFF3CT, and has no header with error_prob, bler or fer; "+
			"want a first line such as snr_db,blocklength,info_bits,error_prob, but it begins %s",
			file, input.Quote(lines[0]))
	}
	if i := slices.IndexFunc(lines[:found.line-1], found.isAllNumbers); i >= 0 {
		return found, input.Errorf("%s:%d: is a row above the header; move it, or start it with #", file, i+1)
	}
	found.allowForRowNames(lines[found.line:])
	return found, found.refuseRepeats(file)
}

// A unit after a space belongs to the name before it.
var joinUnits = strings.NewReplacer(" (", "(", " [", "[")

// layoutOf reads a line as a header, with the separator that gives the most known
// names. Spaces also occur within names, so they separate only if nothing else does.
func layoutOf(number int, line string) (best layout) {
	if len(line) > longestHeader {
		return best
	}
	if isComment(line) {
		line = strings.TrimLeft(line, "#% ")
	}
	for _, separator := range input.Separators {
		l := layout{Splitter: input.NewSplitter(separator), bySpaces: separator == ' '}
		if l.bySpaces {
			if best.has(errorProb) {
				break
			}
			line = joinUnits.Replace(line)
		}
		l.header = newHeader(number, l.Split(line))
		if l.has(errorProb) && len(l.index) > len(best.index) {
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
	return !isComment(line) && isNumber(l.cell(l.Split(line), errorProb))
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
	return other.has(errorProb) && len(other.index) >= len(l.index) && !maps.Equal(other.index, l.index)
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
	l.header = newHeader(l.line, slices.Insert(l.names, 0, ""))
}
