package codefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/shortq/shortq/internal/input"
)

// A column that is not read may hold a measurement, such as a bit error rate, or a label
// that tells several curves apart, such as the decoder. Rows with different labels must not
// be joined into one curve.

// labelNames match the names of columns whose every change of value starts a new curve. They
// match the whole of a name as [bare] returns it. Other columns, such as method or max_iter,
// may change along one curve.
var labelNames = regexp.MustCompile(`^(mcs|imcs|cqi|decoder|encoder|code|codec|coderate|modulation|modem|scheme|receiver|curve|listsize|cbs|tbs)` +
	`(index|idx|id|name|type|order|table)?$`)

// A labelling is the rows of one code, grouped by their values in one column.
type labelling struct {
	values []string         // as first written, in the order of the file
	rows   map[string][]Row // by plainLabel
}

// checkLabels refuses a table in which a column that is not read tells curves apart, and
// warns of a column that may do so. The table's row i must have come from records[i].
func (t *Table) checkLabels(h header, records []record) error {
	for column, name := range h.names {
		if name == "" || h.reads(column) {
			continue
		}
		var doubtful *labelling
		for _, l := range t.labellings(records, column) {
			switch {
			case len(l.values) < 2:
			case labelNames.MatchString(bare(name)) || l.groupsRows() && l.explainsConflict():
				return input.Errorf("%s:%d: the column %s tells several curves apart (%s), and they cannot be joined into one; choose one with code_where, as in %s",
					t.file, h.line, input.Quote(name), some(l.values, input.Quote, ", "), input.Quote(append(slices.Clone(t.where), Condition{name, l.values[0]}).String()))
			case l.groupsRows() && doubtful == nil:
				doubtful = l
			}
		}
		if doubtful != nil {
			t.warn(h.line, fmt.Sprintf("the column %s is not used, so its rows (%s) are joined into one curve; if it tells curves apart, choose one with code_where",
				input.Quote(name), some(doubtful.values, input.Quote, ", ")))
		}
	}
	return nil
}

// labellings returns the labelling by a column of each code's rows.
func (t *Table) labellings(records []record, column int) (all []*labelling) {
	byCode := map[Code]*labelling{}
	for i, row := range t.Rows {
		if records[i].at(column) == "" {
			continue
		}
		l, value := byCode[row.Code], records[i].cells[column]
		if l == nil {
			l = &labelling{rows: map[string][]Row{}}
			byCode[row.Code], all = l, append(all, l)
		}
		label := plainLabel(value)
		if l.rows[label] == nil {
			l.values = append(l.values, value)
		}
		l.rows[label] = append(l.rows[label], row)
	}
	return all
}

// plainLabel returns one form for different spellings of a value, such as 3 and 3.0, or
// SCL-8 and scl8.
func plainLabel(cell string) string {
	if n, err := input.ParseCell(cell); err == nil {
		return fmt.Sprint(n.Float())
	}
	return separators.Replace(strings.ToLower(norm.NFKC.String(cell)))
}

var separators = strings.NewReplacer(" ", "", "-", "", "_", "", ".", "")

// groupsRows reports whether the values look like labels and not like measurements. They do if
// they are words of which one repeats, or numbers that have two rows each on average.
func (l *labelling) groupsRows() bool {
	rows := 0
	for _, group := range l.rows {
		rows += len(group)
	}
	return rows >= 2*len(l.values) || rows > len(l.values) && !isNumber(l.values[0])
}

// explainsConflict reports whether the rows of each value make a sound curve, while all the
// rows together do not.
func (l *labelling) explainsConflict() bool {
	var all []Row
	for _, value := range l.values {
		rows := l.rows[plainLabel(value)]
		if !isSound(rows) {
			return false
		}
		all = append(all, rows...)
	}
	return !isSound(all)
}

// isSound reports whether rows make a plausible curve: no SNR repeats, and the error rate does
// not rise with the SNR.
func isSound(rows []Row) bool {
	curve := slices.SortedStableFunc(slices.Values(rows), bySNR)
	for i := 1; i < len(curve); i++ {
		if curve[i].SNR-curve[i-1].SNR <= baseSlack {
			return false
		}
	}
	return len(risesOf(curve)) == 0
}
