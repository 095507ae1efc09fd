package codefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// A Condition chooses the rows that have a value in a column.
type Condition struct{ Column, Value string }

// Where is the conditions that a row must all meet. It is the value of the key code_where.
type Where []Condition

// ParseWhere reads a text such as "mcs=4,cbs=256", and sorts its conditions by column. A comma
// is part of a value if it is inside parentheses, or if no condition follows it. The errors
// complete a sentence that begins with the text.
func ParseWhere(text string) (Where, error) {
	if text == "" {
		return nil, nil
	}
	var w Where
	for part := range strings.SplitSeq(text, ",") {
		column, value, isCondition := strings.Cut(strings.Join(strings.Fields(part), " "), "=")
		column, value = strings.TrimSpace(column), strings.TrimSpace(strings.TrimPrefix(value, "="))
		switch last := len(w) - 1; {
		case last >= 0 && (!isCondition || strings.Count(w[last].Value, "(") > strings.Count(w[last].Value, ")")):
			w[last].Value += "," + strings.Join(strings.Fields(part), " ")
		case strings.ContainsAny(column, "<>!~"):
			return nil, errors.New("has a comparison other than =")
		case column == "" || value == "":
			return nil, errors.New("lacks a column or a value")
		case slices.ContainsFunc(w, func(c Condition) bool { return strings.EqualFold(c.Column, column) }):
			return nil, errors.New("has a column twice, though a run takes one curve")
		default:
			w = append(w, Condition{column, value})
		}
	}
	slices.SortFunc(w, func(a, b Condition) int { return cmp.Compare(a.Column, b.Column) })
	return w, nil
}

// String returns the conditions as [ParseWhere] reads them.
func (w Where) String() string {
	var parts []string
	for _, c := range w {
		parts = append(parts, c.Column+"="+c.Value)
	}
	return strings.Join(parts, ",")
}

// choose returns the records that meet the table's conditions.
func (t *Table) choose(records []record) ([]record, error) {
	for i, c := range t.where {
		var kept []record
		var others []string
		var blank []int
		seen, columns := map[string]bool{}, map[*header]int{}
		for _, r := range records {
			if _, known := columns[r.header]; !known {
				column, err := r.header.find(t.file, c.Column)
				if err != nil {
					return nil, err
				}
				columns[r.header] = column
			}
			switch cell := r.at(columns[r.header]); {
			case isSameValue(cell, c.Value):
				kept = append(kept, r)
			case cell == "":
				blank = append(blank, r.line)
			case !seen[cell]:
				seen[cell], others = true, append(others, cell)
			}
		}
		if len(kept) == 0 && len(records) > 0 {
			return nil, input.Errorf("%s: code_where: no row has %s; want one value of %s: %s", t.file,
				input.Quote(t.where[:i+1].String()), input.Quote(c.Column), cmp.Or(some(others, input.Quote, ", "), "it has none"))
		}
		if len(blank) > 0 {
			// A spreadsheet's merged cells give the value in the first row only.
			t.warn(blank[0], fmt.Sprintf("this row is left out%s, since its %s is empty; if it belongs to the curve, fill that in",
				likewise(len(blank)-1), input.Quote(c.Column)))
		}
		records = kept
	}
	return records, nil
}

// find returns the column that a condition names. It looks for the name as it is written, then
// for the name without case and punctuation, and then for another name of the same quantity.
func (h header) find(file, name string) (int, error) {
	for _, form := range []func(string) string{strings.TrimSpace, bare, func(s string) string { return string(quantityOf(s)) }} {
		wanted := form(name)
		matches := h.columnsWith(func(other string) bool { return wanted != "" && form(other) == wanted })
		if len(matches) == 1 {
			return matches[0], nil
		}
		if len(matches) > 1 {
			return 0, input.Errorf("%s:%d: code_where: several columns are named %s; rename all but one", file, h.line, input.Quote(name))
		}
	}
	return 0, input.Errorf("%s:%d: code_where: there is no column %s; want one of %s",
		file, max(h.line, 1), input.Quote(name), some(h.names, input.Quote, ", "))
}

// isSameValue compares numbers by value, and other text without case and blanks. Signs and points
// count, since "-1.5dB" and "15dB" are different labels.
func isSameValue(cell, value string) bool {
	x, errX := input.ParseCell(cell)
	y, errY := input.ParseCell(value)
	if errX == nil && errY == nil {
		return x.Float() == y.Float()
	}
	return strings.EqualFold(strings.ReplaceAll(cell, " ", ""), strings.ReplaceAll(value, " ", ""))
}
