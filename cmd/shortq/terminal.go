package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/shortq/shortq/validate"
)

const columns = 80

// A terminal is an output stream, which may or may not be a real terminal.
type terminal struct {
	io.Writer
	interactive, colour bool
}

func newTerminal(w io.Writer) *terminal {
	file, ok := w.(*os.File)
	interactive := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &terminal{w, interactive, interactive && os.Getenv("NO_COLOR") == ""}
}

// printf writes text for people. It ignores errors, so that a terminal that has
// hung up cannot keep a run from saving.
func (t *terminal) printf(format string, args ...any) { _, _ = fmt.Fprintf(t, format, args...) }

// say writes a paragraph.
func (t *terminal) say(format string, args ...any) {
	t.printf("%s\n", strings.TrimPrefix(wrap(fmt.Sprintf(format, args...), "  "), "  "))
}

func (t *terminal) verdict(v validate.Verdict) string {
	if !t.colour {
		return string(v)
	}
	code, ok := map[validate.Verdict]string{validate.Pass: "32", validate.Fail: "1;31"}[v]
	if !ok {
		code = "33"
	}
	return "\x1b[" + code + "m" + string(v) + "\x1b[0m"
}

// wrap breaks text into indented lines that fit the screen.
func wrap(text, indent string) string {
	var lines []string
	line := indent
	for word := range strings.SplitSeq(text, " ") {
		if line != indent && utf8.RuneCountInString(line+word) > columns {
			lines, line = append(lines, strings.TrimRight(line, " ")), indent
		}
		line += word + " "
	}
	return strings.Join(append(lines, strings.TrimRight(line, " ")), "\n")
}

// fit squeezes the padding out of a table's line, from the right, until it fits
// the screen. hidden is the number of its characters that take no room.
func fit(line string, hidden int) string {
	for utf8.RuneCountInString(strings.TrimSuffix(line, "\n"))-hidden > columns {
		i := strings.LastIndex(line, "  ")
		if i < 0 {
			break
		}
		line = line[:i] + line[i+1:]
	}
	return line
}
