package notation

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/shortq/shortq/internal/input"
)

// A yamlReader turns a file into entries. It takes scalars as text and never
// lets the YAML library interpret them, which would read 0100 as octal.
type yamlReader struct {
	file   string // or the flag, if isFlag
	isFlag bool
	faults *input.Faults
}

// A Pair is one key of a scenario file, with a value that has not been read yet.
type Pair struct {
	Key  string // as it was written
	Line int

	value  *yaml.Node
	reader *yamlReader
}

// ParseFile returns the pairs of a scenario file in order, and reports false if the text
// could not be parsed at all. isKey tells a badly indented key from the rest of a value.
func ParseFile(file, text string, isKey func(word string) bool, faults *input.Faults) (pairs []Pair, parsed bool) {
	r := &yamlReader{file: file, faults: faults}
	root := r.document(r.repairLines(text, isKey))
	if root == nil {
		return nil, false
	}
	if root.Kind != yaml.MappingNode {
		faults.Addf("%s:%d: want lines of the form \"key: value\"", file, root.Line)
		return nil, false
	}
	for nodes := range slices.Chunk(root.Content, 2) {
		pairs = append(pairs, Pair{Key: resolve(nodes[0]).Value, Line: nodes[0].Line, value: resolve(nodes[1]), reader: r})
	}
	return pairs, true
}

// Entry splits the pair's value into items. It adds any faults to the file's faults.
func (p Pair) Entry(s Syntax) *Entry { return p.reader.entry(s, p.Line, p.value) }

func isEmpty(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && (n.ShortTag() == "!!null" || strings.TrimSpace(n.Value) == "")
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// flowEntry reads a flag's value that is written in YAML's flow style, such as {from: 1, to:
// 9}.
func flowEntry(s Syntax, text string, faults *input.Faults) *Entry {
	var parseFaults input.Faults
	r := yamlReader{file: "--" + s.Flag, isFlag: true, faults: &parseFaults}
	root := r.document(text)
	if root == nil {
		faults.Addf("%v; %s is no range; want {from: A, to: B, step: C} or {from: A, to: B, points: N, log: true}", &parseFaults, input.Quote(text))
		return &Entry{Broken: true}
	}
	r.faults = faults
	e := r.entry(s, 0, root)
	e.IsFlag = true
	return e
}

// at names a line for a message.
func (r *yamlReader) at(line int) string {
	if r.isFlag {
		return r.file
	}
	return fmt.Sprintf("%s:%d", r.file, line)
}

// where names a key's value for a message.
func (r *yamlReader) where(s Syntax, line int) string {
	if r.isFlag {
		return r.file
	}
	return r.at(line) + ": " + s.Name
}

// entry splits the value of a key on some line into items.
func (r *yamlReader) entry(s Syntax, line int, value *yaml.Node) *Entry {
	before := r.faults.Count()
	e := &Entry{Where: r.where(s, line)}
	nodes := []*yaml.Node{value}
	if value.Kind == yaml.SequenceNode {
		nodes, e.bracketed = value.Content, true
		if len(nodes) == 0 && !s.MayBeEmpty {
			r.faults.Addf("%s: the list is empty; want %s", e.Where, s.Want)
		}
	}
	for i, node := range nodes {
		where := r.where(s, max(line, node.Line))
		switch node = resolve(node); {
		case isEmpty(node):
			r.faults.Addf("%s: the value is empty; want %s", e.Where, s.Want)
		case node.Kind == yaml.ScalarNode:
			it := scalarItem(s, where, node.Value)
			it.quoted = node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0
			if i > 0 && node.Line == nodes[i-1].Line && node.Column == nodes[i-1].Column+len(nodes[i-1].Value)+1 {
				it.afterComma = nodes[i-1].Value
			}
			e.Items = append(e.Items, it)
		case node.Kind == yaml.MappingNode && s.Pairs:
			for pair := range slices.Chunk(node.Content, 2) {
				e.Items = append(e.Items, Item{Where: where, Text: resolve(pair[0]).Value + "=" + resolve(pair[1]).Value})
			}
		case node.Kind == yaml.MappingNode && len(node.Content) <= 4*len(rangeKeys):
			e.Items = append(e.Items, r.rangeItem(where, node))
		default:
			r.faults.Addf("%s: lists and aliases cannot be nested; want %s", where, s.Want)
		}
	}
	e.Broken = r.faults.Count() > before
	return e
}

// rangeItem reads a range that is written as a mapping.
func (r *yamlReader) rangeItem(where string, node *yaml.Node) Item {
	it := Item{Where: where, Text: "a range", rangeParts: map[string]string{}}
	for pair := range slices.Chunk(node.Content, 2) {
		name, value := input.Word(pair[0].Value), resolve(pair[1])
		_, notNumber := input.ParseNumber(name)
		_, repeated := it.rangeParts[name]
		switch {
		case notNumber == nil:
			r.faults.Addf("%s: the range has a stray %s; a decimal comma must be a point (0.5)", where, input.Quote(name))
		case !slices.Contains(rangeKeys, name):
			r.faults.Addf("%s: unknown key %s in a range; want {from, to, step} or {from, to, points, log}", where, input.Quote(pair[0].Value))
		case repeated:
			r.faults.Addf("%s: duplicate key %s in the range", where, name)
		case value.Kind != yaml.ScalarNode || isEmpty(value):
			r.faults.Addf("%s: the range's %s is empty or not a single value", where, name)
		default:
			it.rangeParts[name] = value.Value
		}
	}
	return it
}
