package input

import (
	"regexp"
	"strings"
)

var latex = regexp.MustCompile(`\\[a-zA-Z\\(\[]|\$.*\$|\^\s*\{`)

// IsLaTeX reports whether text was probably copied from a LaTeX source.
func IsLaTeX(text string) bool { return latex.MatchString(text) }

// RefuseFence returns a fault if a file still has the Markdown code fence that it
// was copied with.
func RefuseFence(name, text string) error {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if line = strings.TrimLeft(line, " \t"); strings.HasPrefix(line, "```") || strings.HasPrefix(line, "~~~") {
			return Errorf("%s:%d: is a Markdown code fence; delete the lines that start with %s", name, number, line[:3])
		}
	}
	return nil
}
