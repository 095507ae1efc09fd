package scenario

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

// readYAML reports false if the file could not be parsed at all.
func readYAML(file, text string, faults *input.Faults) (map[string]*entry, bool) {
	r := yamlReader{file: file, faults: faults}
	root := r.document(r.mendLines(text))
	if root == nil {
		return nil, false
	}
	return r.entries(root)
}

func isEmpty(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && (n.ShortTag() == "!!null" || strings.TrimSpace(n.Value) == "")
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func (r *yamlReader) entries(root *yaml.Node) (map[string]*entry, bool) {
	if root.Kind != yaml.MappingNode {
		r.faults.Addf("%s:%d: want lines of the form \"key: value\"", r.file, root.Line)
		return nil, false
	}
	entries, lines := map[string]*entry{}, map[string]int{}
	for pair := range slices.Chunk(root.Content, 2) {
		written, line := resolve(pair[0]).Value, pair[0].Line
		k := findKey(input.Word(written))
		switch {
		case k == nil:
			advice, meant := suggestKey(input.Word(written))
			r.faults.Addf("%s:%d: unknown key %s; %s", r.file, line, input.Quote(written), advice)
			// A misspelt key should not be reported as missing too.
			if meant != "" && entries[meant] == nil {
				entries[meant] = &entry{broken: true}
			}
		case lines[k.Name] != 0:
			r.faults.Addf("%s:%d: duplicate key %s, first given on line %d", r.file, line, k.Name, lines[k.Name])
		default:
			lines[k.Name], entries[k.Name] = line, r.entry(k, line, resolve(pair[1]))
		}
	}
	return entries, true
}

// flowEntry reads a flag's value that is written as in a file.
func flowEntry(k *Key, text string, faults *input.Faults) *entry {
	var trouble input.Faults
	r := yamlReader{file: "--" + k.Flag(), isFlag: true, faults: &trouble}
	root := r.document(text)
	if root == nil {
		faults.Addf("%v; %s is no range; want {from: A, to: B, step: C} or {from: A, to: B, points: N, log: true}", &trouble, input.Quote(text))
		return &entry{broken: true}
	}
	r.faults = faults
	e := r.entry(k, 0, root)
	e.isFlag = true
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
func (r *yamlReader) where(k *Key, line int) string {
	if r.isFlag {
		return r.file
	}
	return r.at(line) + ": " + k.Name
}

func (r *yamlReader) entry(k *Key, line int, value *yaml.Node) *entry {
	before := r.faults.Count()
	e := &entry{where: r.where(k, line)}
	nodes := []*yaml.Node{value}
	if value.Kind == yaml.SequenceNode {
		nodes, e.bracketed = value.Content, true
		if len(nodes) == 0 && !k.mayBeEmpty {
			r.faults.Addf("%s: the list is empty; want %s", e.where, k.field.want)
		}
	}
	for i, node := range nodes {
		where := r.where(k, max(line, node.Line))
		switch node = resolve(node); {
		case isEmpty(node):
			r.faults.Addf("%s: the value is empty; want %s", e.where, k.field.want)
		case node.Kind == yaml.ScalarNode:
			it := scalarItem(k, where, node.Value)
			it.quoted = node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0
			if i > 0 && node.Line == nodes[i-1].Line && node.Column == nodes[i-1].Column+len(nodes[i-1].Value)+1 {
				it.afterComma = nodes[i-1].Value
			}
			e.items = append(e.items, it)
		case node.Kind == yaml.MappingNode && len(node.Content) <= 4*len(spanKeys):
			e.items = append(e.items, r.span(where, node))
		default:
			r.faults.Addf("%s: lists and aliases cannot be nested; want %s", where, k.field.want)
		}
	}
	e.broken = r.faults.Count() > before
	return e
}

func (r *yamlReader) span(where string, node *yaml.Node) item {
	it := item{where: where, text: "a range", span: map[string]string{}}
	for pair := range slices.Chunk(node.Content, 2) {
		name, value := input.Word(pair[0].Value), resolve(pair[1])
		_, notNumber := input.ParseNumber(name)
		_, repeated := it.span[name]
		switch {
		case notNumber == nil:
			r.faults.Addf("%s: the range has a stray %s; a decimal comma must be a point (0.5)", where, input.Quote(name))
		case !slices.Contains(spanKeys, name):
			r.faults.Addf("%s: unknown key %s in a range; want {from, to, step} or {from, to, points, log}", where, input.Quote(pair[0].Value))
		case repeated:
			r.faults.Addf("%s: duplicate key %s in the range", where, name)
		case value.Kind != yaml.ScalarNode || isEmpty(value):
			r.faults.Addf("%s: the range's %s is empty or not a single value", where, name)
		default:
			it.span[name] = value.Value
		}
	}
	return it
}
