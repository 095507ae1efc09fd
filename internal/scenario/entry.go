package scenario

import (
	"fmt"
	"maps"
	"strconv"
	"strings"
)

// An entry is a key's value as it was written, in a file or a flag.
type entry struct {
	where     string // such as "my.yaml:3: blocklength" or "--blocklength"
	items     []item
	isFlag    bool
	bracketed bool // it was written as a list
	broken    bool // its fault has been reported
}

// An item is a single value or, if span is not nil, a range.
type item struct {
	where string
	text  string
	span  map[string]string
	// afterComma is the item before this one, if only a comma parts them.
	afterComma string
	quoted     bool // in a file
}

var spanKeys = []string{"from", "to", "step", "points", "log"}

// flagEntry splits a flag's value at commas, if its key takes a list.
func flagEntry(k *Key, where, value string) *entry {
	e := &entry{where: where, isFlag: true, bracketed: strings.Contains(value, "[")}
	texts := []string{value}
	if k.List {
		texts = strings.Split(strings.Trim(value, "[] "), ",")
	}
	for i, text := range texts {
		it := scalarItem(k, where, text)
		if i > 0 {
			it.afterComma = texts[i-1]
		}
		e.items = append(e.items, it)
	}
	return e
}

// scalarItem reads a value, or the short form of a range, from:to or from:to:step.
func scalarItem(k *Key, where, text string) item {
	it := item{where: where, text: strings.TrimSpace(text)}
	if parts := strings.Split(it.text, ":"); k.List && (len(parts) == 2 || len(parts) == 3) {
		it.span = map[string]string{}
		for i, part := range parts {
			it.span[spanKeys[i]] = part
		}
	}
	return it
}

// yaml returns the entry's value on one line.
func (e *entry) yaml() string {
	var items []string
	for _, it := range e.items {
		if it.span == nil {
			items = append(items, yamlScalar(it.text))
			continue
		}
		var fields []string
		for _, name := range spanKeys {
			if value, ok := it.span[name]; ok {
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

// lengthKeys are those of a range that have the unit of its values.
var lengthKeys = spanKeys[:3]

// lengths returns the item's text, or the ends and any step of its range.
func (it item) lengths() (texts []string) {
	if it.span == nil {
		return []string{it.text}
	}
	for _, name := range lengthKeys {
		if text, ok := it.span[name]; ok {
			texts = append(texts, strings.TrimSpace(text))
		}
	}
	return texts
}

// respell returns the item in its short form, with each of its lengths changed.
func (it item) respell(change func(string) string) string {
	texts := it.lengths()
	for i := range texts {
		texts[i] = change(texts[i])
	}
	if _, ok := it.span["points"]; ok && len(texts) == 2 {
		it.span = maps.Clone(it.span)
		it.span["from"], it.span["to"] = texts[0], texts[1]
		return (&entry{items: []item{it}}).yaml()
	}
	return strings.Join(texts, ":")
}
