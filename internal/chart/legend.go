package chart

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// ParseLabel reads a user's text for a figure.
func ParseLabel(flag, text string) (string, error) {
	label, err := figure.Settable(text)
	if err != nil {
		return "", input.Errorf("%s: %s %v", flag, input.Quote(text), err)
	}
	return label, nil
}

// Rename applies the user's [Layout.Legends] to a traced chart. It refuses one whose old text the figure lacks.
func (c *Chart) Rename() error {
	if len(c.Legends) == 0 {
		return nil
	}
	var texts []string
	for _, text := range c.Figure().Texts() {
		if !slices.Contains(texts, *text) {
			texts = append(texts, *text)
		}
	}
	var parts []string
	for _, text := range texts {
		for part := range strings.SplitSeq(text, betweenParts) {
			if !slices.Contains(parts, part) {
				parts = append(parts, part)
			}
		}
	}
	renamed := map[string]string{}
	for _, legend := range c.Legends {
		// Both texts may have an equals sign, so the longest old text that fits decides.
		var old, replacement string
		for i, r := range legend {
			if before := strings.TrimSpace(legend[:i]); r == '=' && (slices.Contains(texts, before) || slices.Contains(parts, before)) {
				old, replacement = before, strings.TrimSpace(legend[i+1:])
			}
		}
		if _, repeated := renamed[old]; repeated {
			return input.Errorf("--legend: %s is given two new texts", input.Quote(old))
		}
		if old == "" {
			for i := range parts {
				parts[i] = `"` + parts[i] + `"`
			}
			return input.Errorf("--legend: %s begins with no text of the figure; want OLD=NEW, where OLD is %s", input.Quote(legend), prose.List(parts, "or"))
		}
		renamed[old] = replacement
	}
	// The figure would give such lines one entry.
	taken := map[string]bool{}
	for _, text := range texts {
		if text = renamedTo(renamed, text); taken[text] {
			return input.Errorf("--legend: %s would stand for two things; give each its own text", input.Quote(text))
		}
		taken[text] = text != ""
	}
	c.renamed = renamed
	return nil
}

const betweenParts = ", "

// renamedTo replaces a whole text, or else each of its parts.
func renamedTo(renamed map[string]string, text string) string {
	if replacement, ok := renamed[text]; ok {
		return replacement
	}
	var parts []string
	for part := range strings.SplitSeq(text, betweenParts) {
		if replacement, ok := renamed[part]; !ok {
			parts = append(parts, part)
		} else if replacement != "" {
			parts = append(parts, replacement)
		}
	}
	return strings.Join(parts, betweenParts)
}
