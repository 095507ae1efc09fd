package link

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

// A Pattern says which slots are open, and repeats for ever. It can be compared with ==. In the zero
// Pattern every slot is open.
type Pattern struct{ digits string }

// PatternOf returns the pattern that has the given slots open.
func PatternOf(open ...bool) Pattern {
	if !slices.Contains(open, false) {
		return Pattern{}
	}
	digits := bytes.Repeat([]byte("0"), len(open))
	for i := range open {
		if open[i] {
			digits[i] = '1'
		}
	}
	return Pattern{string(digits)}
}

// Values returns the pattern as a new slice, which has at least one slot.
func (p Pattern) Values() (open []bool) {
	for _, digit := range cmp.Or(p.digits, "1") {
		open = append(open, digit == '1')
	}
	return open
}

// String returns a 1 for each open slot and a 0 for each other, with semicolons between them.
func (p Pattern) String() string { return strings.Join(strings.Split(cmp.Or(p.digits, "1"), ""), ";") }
