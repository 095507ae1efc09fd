package codefile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// Two columns of numbers with no header are taken for an SNR and a block error rate. MATLAB's
// writematrix, NumPy's savetxt and WebPlotDigitizer write such files.

// otherQuantities matches a comment which suggests that the two columns hold something else.
var otherQuantities = regexp.MustCompile(`(?i)(^|[^a-z])(e_?[bsc][ /_]*n_?[0o₀]|(ber|ser|lin|linear|percent|throughput|blocklength)([^a-z]|$)|(bit|symbol)[ _-]err|per[ _]bit)|[(\[]%`)

// numbersOnly returns the layout of a file whose first line of data is all numbers, and the number of them.
func numbersOnly(lines []string) (l layout, columns int) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(input.Separators, r) }
	first := slices.IndexFunc(lines, func(line string) bool { return !input.HoldsNoData(strings.FieldsFunc(line, isSeparator)) })
	if first < 0 {
		return l, 0
	}
	for _, separator := range ";\t|, " { // a comma beside one of the first three is a decimal comma
		if l = newLayout(separator); l.isAllNumbers(lines[first]) {
			l.header, l.isHeadless = newHeader(first, []string{string(snrDB), string(errorProb)}), true
			return l, len(l.Split(lines[first]))
		}
	}
	return layout{}, 0
}

func (l *layout) suggestedHeader() string {
	if l.separator == '\t' {
		return "snr_db<tab>error_prob"
	}
	return strings.Join(l.names, string(l.separator))
}

// refuseHeadless returns a fault that says why the columns need names.
func (l *layout) refuseHeadless(file, reason string) error {
	return input.Errorf("%s: has no header, and %s; add a first line that names the columns, such as %s", file, reason, l.suggestedHeader())
}

// checkHeadless refuses two columns that do not look like one curve of the block error rate against the SNR.
func (t *Table) checkHeadless(l *layout, lines []string) error {
	for _, line := range lines {
		if isComment(line) && otherQuantities.MatchString(line) {
			return l.refuseHeadless(t.file, "the comment "+input.Quote(line)+" suggests that it is not a block error rate against snr_db")
		}
	}
	curve := slices.SortedStableFunc(slices.Values(t.Rows), bySNR)
	switch first, last := curve[0], curve[len(curve)-1]; {
	case first.SNR >= 0 && last.SNR <= 1:
		return l.refuseHeadless(t.file, "either column could be the error rate")
	case last.ErrorProb >= first.ErrorProb || !isSound(curve):
		return l.refuseHeadless(t.file, "its rows are not one curve that falls as the first column rises")
	}
	return nil
}
