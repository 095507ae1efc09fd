package notation

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/shortq/shortq/internal/input"
)

// MaxFileMiB is the size of the largest scenario file.
const MaxFileMiB = 1

var (
	tabIndent    = regexp.MustCompile(`^ *\t[ \t]*[^#\s]`)
	tightColon   = regexp.MustCompile(`^([A-Za-z_-]+) *(:[^\s]|=)`)
	trailingTabs = regexp.MustCompile(`(?m)^[ \t]+(#|$)`)
	// The YAML parser refuses the directive %YAML 1.2, so it is dropped. That is safe, because
	// the versions differ in how they interpret scalars, and scalars are taken as text here.
	version12 = regexp.MustCompile(`^%YAML[ \t]+1\.2([ \t]|$)`)
)

// repairLines reports the mistakes for which the YAML parser's own message would be obscure.
// It also repairs them, so that the rest of the file is still checked.
func (r *yamlReader) repairLines(text string, isKey func(string) bool) string {
	lines := strings.Split(trailingTabs.ReplaceAllString(text, "$1"), "\n")
	isJSON := strings.HasPrefix(text, "{")
	for i, line := range lines {
		if tabIndent.MatchString(line) && !isJSON {
			r.faults.Addf("%s:%d: is indented with a tab; YAML needs spaces", r.file, i+1)
			lines[i] = strings.TrimLeft(line, " \t")
			if name, _, _ := strings.Cut(lines[i], ":"); !isKey(input.Word(name)) {
				lines[i] = "  " + lines[i]
			}
		} else if m := tightColon.FindStringSubmatch(line); m != nil {
			r.faults.Addf("%s:%d: needs a colon and a space after the key, as in \"%s: value\"", r.file, i+1, m[1])
			lines[i] = m[1] + ": " + strings.TrimLeft(line[len(m[1]):], " :=")
		} else if version12.MatchString(line) {
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n")
}

// document returns the root node of the text, which must have exactly one YAML document that
// is not empty. It returns nil after a fault.
func (r *yamlReader) document(text string) (root *yaml.Node) {
	loader, err := yaml.NewLoader(strings.NewReader(text))
	for err == nil {
		var next yaml.Node
		err = loader.Load(&next)
		switch {
		case err != nil || isEmpty(next.Content[0]):
		case root != nil:
			r.faults.Addf("%s: a second YAML document starts here; put each scenario in a file of its own", r.at(next.Line))
			return nil
		default:
			root = next.Content[0]
		}
	}
	loadErr, located := errors.AsType[*yaml.LoadError](err)
	switch {
	case located:
		r.faults.Addf("%s: is not valid YAML: %s", r.at(max(1, loadErr.Mark.Line)), loadErr.Message)
	case !errors.Is(err, io.EOF):
		r.faults.Addf("%s: is not valid YAML: %v", r.file, err)
	case root == nil:
		r.faults.Addf("%s: holds no keys; `shortq init` writes a starter", r.file)
	case expandedSize(root, map[*yaml.Node]float64{}) > MaxFileMiB<<20:
		r.faults.Addf("%s: with its aliases written out, is larger than the limit of %d MiB", r.file, MaxFileMiB)
	case r.checkTags(root):
		return root
	}
	return nil
}

// expandedSize returns the bytes of a node's scalars with every alias written
// out. It measures an anchored node once, however often that is used.
func expandedSize(n *yaml.Node, anchored map[*yaml.Node]float64) float64 {
	if n.Kind == yaml.AliasNode {
		return anchored[n.Alias]
	}
	size := float64(len(n.Value))
	for _, child := range n.Content {
		size += expandedSize(child, anchored)
	}
	if n.Anchor != "" {
		anchored[n] = size
	}
	return size
}

// plainTags are the YAML tags that do not change what a value means.
var plainTags = []string{"!!str", "!!int", "!!float", "!!bool", "!!seq", "!!map"}

// checkTags records a fault for each tag that could change what a value means, and reports
// whether there was none.
func (r *yamlReader) checkTags(n *yaml.Node) (ok bool) {
	ok = n.Style&yaml.TaggedStyle == 0 || slices.Contains(plainTags, n.ShortTag())
	if !ok {
		r.faults.Addf("%s: the YAML tag %s is not supported; write a plain value, a list, or a range such as {from: 100, to: 200, step: 20}",
			r.at(n.Line), input.Quote(n.ShortTag()))
	}
	for _, child := range n.Content {
		ok = r.checkTags(child) && ok
	}
	return ok
}
