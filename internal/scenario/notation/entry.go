package notation

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// An Entry is a key's value as it was written, in a file or a flag.
type Entry struct {
	Where     string // such as "my.yaml:3: blocklength" or "--blocklength"
	Items     []Item
	IsFlag    bool
	bracketed bool // it was written as a list
	Broken    bool // its fault has been reported
}

// An Item is one element of an entry: a single value or a range.
type Item struct {
	Where string
	Text  string
	// rangeParts has the text of each part of a range, such as "from". It is nil for a single
	// value.
	rangeParts map[string]string
	// afterComma is the text of the previous item, if nothing but a comma lies between the
	// two. Such a pair may be one number with a decimal comma or a thousands separator.
	afterComma string
	quoted     bool // in a file
}

var rangeKeys = []string{"from", "to", "step", "points", "log"}

// Literal returns an entry with one item, which is the text just as it is.
func Literal(text string) *Entry { return &Entry{Items: []Item{{Text: text}}} }

// IsListOrRange reports whether the entry is more than one plain value.
func (e *Entry) IsListOrRange() bool {
	return len(e.Items) > 1 || len(e.Items) == 1 && e.Items[0].rangeParts != nil
}

// KeepEnds replaces each range that has no step and no points by its two ends. It is for a
// caller that needs only the lowest and the highest value.
func (e *Entry) KeepEnds() {
	var items []Item
	for _, it := range e.Items {
		if ends := it.lengths(); len(it.rangeParts) == 2 && it.rangeParts["from"] != "" && it.rangeParts["to"] != "" {
			items = append(items, Item{Where: it.Where, Text: ends[0]}, Item{Where: it.Where, Text: ends[1]})
		} else {
			items = append(items, it)
		}
	}
	e.Items = items
}

// ParseFlag splits a flag's value into items, at commas if its key takes a list. A range in
// braces is read as YAML, as it would be in a file.
func ParseFlag(s Syntax, where, value string, faults *input.Faults) *Entry {
	if s.List && strings.HasPrefix(strings.TrimLeft(value, "[ "), "{") {
		return flowEntry(s, value, faults)
	}
	e := &Entry{Where: where, IsFlag: true, bracketed: strings.Contains(value, "[")}
	if s.MayBeEmpty && strings.ReplaceAll(value, " ", "") == "[]" {
		return e
	}
	texts := []string{value}
	if s.List && !s.Pairs { // a pair's value may hold commas and brackets
		texts = splitList(strings.Trim(value, "[] "))
	}
	for i, text := range texts {
		it := scalarItem(s, where, text)
		if i > 0 {
			it.afterComma = texts[i-1]
		}
		e.Items = append(e.Items, it)
	}
	return e
}

// scalarItem reads a value, or the short form of a range, from:to or from:to:step.
func scalarItem(s Syntax, where, text string) Item {
	it := Item{Where: where, Text: strings.TrimSpace(text)}
	if parts := strings.Split(it.Text, ":"); s.List && (len(parts) == 2 || len(parts) == 3) && !strings.Contains(text, "?") {
		it.rangeParts = map[string]string{}
		for i, part := range parts {
			it.rangeParts[rangeKeys[i]] = part
		}
	}
	return it
}

// YAML returns the entry's value as one line of a scenario file.
func (e *Entry) YAML() string {
	var items []string
	for _, it := range e.Items {
		if it.rangeParts == nil {
			items = append(items, yamlScalar(it.Text))
			continue
		}
		var fields []string
		for _, name := range rangeKeys {
			if value, ok := it.rangeParts[name]; ok {
				fields = append(fields, fmt.Sprintf("%s: %s", name, yamlScalar(value)))
			}
		}
		items = append(items, "{"+strings.Join(fields, ", ")+"}")
	}
	if len(items) == 1 {
		return items[0]
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func yamlScalar(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyz0123456789_.+-"
	if strings.Trim(text, plain) == "" && strings.Trim(text, "-") != "" && text != "null" {
		return text
	}
	return strconv.Quote(text)
}

// lengthKeys are the parts of a range that have the same unit as its values.
var lengthKeys = rangeKeys[:3]

// lengths returns the texts in the item that can have a unit: its value, or the ends and any
// step of its range.
func (it Item) lengths() (texts []string) {
	if it.rangeParts == nil {
		return []string{it.Text}
	}
	for _, name := range lengthKeys {
		if text, ok := it.rangeParts[name]; ok {
			texts = append(texts, strings.TrimSpace(text))
		}
	}
	return texts
}

// respell writes the item as briefly as it can be typed, after applying change to each of its
// lengths.
func (it Item) respell(change func(string) string) string {
	texts := it.lengths()
	for i := range texts {
		texts[i] = change(texts[i])
	}
	if _, ok := it.rangeParts["points"]; ok && len(texts) == 2 {
		it.rangeParts = maps.Clone(it.rangeParts)
		it.rangeParts["from"], it.rangeParts["to"] = texts[0], texts[1]
		return (&Entry{Items: []Item{it}}).YAML()
	}
	return strings.Join(texts, ":")
}
