package codefile

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/shortq/shortq/internal/input"
)

// A quantity is what a column holds, by the name that messages give it.
type quantity string

const (
	errorProb   quantity = "error_prob"
	snrDB       quantity = "snr_db"
	blocklength quantity = "blocklength"
	infoBits    quantity = "info_bits"
	errorCount  quantity = "errors"
	frameCount  quantity = "frames"
	esN0        quantity = "Es/N0"
	ebN0        quantity = "Eb/N0"
)

// spellings match a column's name, as [bare] returns it. Names that could mean something else,
// such as "pe", "rate" and "block_size", are left out.
var spellings = map[quantity]*regexp.Regexp{
	errorProb: regexp.MustCompile(`^(bler|fer|per|wer|eps|epsilon|ε|errorprob(ability)?|` +
		`(block|frame|packet|word|codeword)error(rate|ratio|prob|probability))(%|percent)?$`),
	snrDB:       regexp.MustCompile(`^snr((in)?db)?$`),
	blocklength: regexp.MustCompile(`^(n|blocklen(gth)?n?|code(word)?length|channeluses)(cus?|channeluses|symbols)?$`),
	infoBits:    regexp.MustCompile(`^(k|kinfo|kbits|(info|information|payload|message)bitsk?)$`),
	errorCount:  regexp.MustCompile(`^(fe|(n|num|numberof)?(block|frame|packet|word)?err(or)?s|errorcount)$`),
	frameCount:  regexp.MustCompile(`^(fra|(n|num|numberof)?(frames|blocks|packets|trials)|framecount)$`),
	esN0:        regexp.MustCompile(`^(snr(db)?)?e[sc](over)?n[0o]`),
	ebN0:        regexp.MustCompile(`^(snr(db)?)?eb(over)?n[0o]|^snr(per)?bit`),
}

// bare returns a name in lower case, with only its letters, digits and percent signs.
func bare(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '₀':
			return '0'
		case r == '%' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// quantityOf returns what a name stands for, or "".
func quantityOf(name string) quantity {
	name = bare(name)
	for q, spelling := range spellings {
		if spelling.MatchString(name) {
			return q
		}
	}
	return ""
}

// A header is the line that names the columns.
type header struct {
	line  int // in a file with no header, the line above the first row
	names []string
	index map[quantity]int // the first column that holds each quantity
}

func newHeader(line int, names []string) header {
	h := header{line: line, names: names, index: map[quantity]int{}}
	for i, name := range slices.Backward(names) {
		if q := quantityOf(name); q != "" {
			h.index[q] = i
		}
	}
	return h
}

func (h header) has(q quantity) bool {
	_, ok := h.index[q]
	return ok
}

func (h header) hasCounts() bool { return h.has(errorCount) && h.has(frameCount) }

// reads reports whether a column holds a known quantity.
func (h header) reads(column int) bool {
	return slices.Contains(slices.Collect(maps.Values(h.index)), column)
}

// columnsWith returns the columns whose names pass a test.
func (h header) columnsWith(passes func(name string) bool) (columns []int) {
	for i, name := range h.names {
		if passes(name) {
			columns = append(columns, i)
		}
	}
	return columns
}

// cell returns the text that a row has for a quantity, or "". The header is itself
// such a row.
func (h header) cell(cells []string, q quantity) string {
	if i, ok := h.index[q]; ok && i < len(cells) {
		return cells[i]
	}
	return ""
}

func (h header) name(q quantity) string { return h.cell(h.names, q) }

// refuseRepeats returns a fault if two columns hold the same quantity.
func (h header) refuseRepeats(file string) error {
	for i, name := range h.names {
		if q := quantityOf(name); q != "" && h.index[q] != i {
			return input.Errorf("%s:%d: the columns %s and %s both mean %s; keep one of them",
				file, h.line, input.Quote(h.name(q)), input.Quote(name), q)
		}
	}
	return nil
}
