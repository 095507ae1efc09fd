package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/shortq/shortq/internal/compare"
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
	t.printf("%s\n", hang(fmt.Sprintf(format, args...), ""))
}

// hang wraps text with a hanging indent: the later lines are indented further than the first.
func hang(text, indent string) string { return wrap(text, indent+"  ")[2:] }

// The colours of verdicts and of answers on the target differ, as their questions do.
var (
	verdictColours = map[validate.Verdict]string{validate.Pass: "32", validate.Fail: "1;31", validate.Inconclusive: "33", compare.Unresolved: "33"}
	answerColours  = map[compare.Answer]string{compare.Met: "1;36", compare.Missed: "1;35", compare.Undecided: "1"}
)

func (t *terminal) paint(code, text string) string {
	if code != "" && t.colour {
		return "\x1b[" + code + "m" + text + "\x1b[0m"
	}
	return text
}

func (t *terminal) verdict(v validate.Verdict) string { return t.paint(verdictColours[v], string(v)) }

func (t *terminal) answer(a compare.Answer, text string) string {
	return t.paint(answerColours[a], text)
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

// A tableRow is a title, a sentence, or cells with a verdict.
type tableRow struct {
	title, sentence string
	cells           []string
	verdict         validate.Verdict
	// hasTarget says that the run has a target, whether or not it applies to this row.
	hasTarget bool
	target    compare.Answer
}

// table prints rows in aligned columns, of which every second is aligned to the right. The
// first row is the heading. If the table is wider than the screen, it first narrows the gaps,
// and then moves a verdict or an answer to a line of its own.
func (t *terminal) table(rows []tableRow) {
	widths, verdicts := make([]int, len(rows[0].cells)), 0
	for _, r := range rows {
		for i, cell := range r.cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
		verdicts = max(verdicts, len(r.verdict))
	}
	format := func(cells []string, gap string) string {
		line := "  "
		for i, cell := range cells {
			line += fmt.Sprintf([2]string{"%-*s", "%*s"}[i%2], widths[i], cell) + gap
		}
		return line
	}
	gap := "  "
	if utf8.RuneCountInString(format(rows[0].cells, gap))+verdicts > columns {
		gap = " "
	}
	for i, r := range rows {
		switch line := format(r.cells, gap); {
		case r.title != "":
			t.say("%s", r.title)
		case r.sentence != "":
			t.printf("%s\n", hang(r.sentence, "  "))
		case utf8.RuneCountInString(line)+len(r.verdict) > columns && i == 0:
			t.printf("%s\n", strings.TrimRight(line, " ")) // the verdicts need no heading
		default:
			t.printf("%s\n", t.withMarks(line, r))
		}
	}
}

// withMarks appends a row's verdict, and its answer on the target, to its line of cells. What
// does not fit goes on a new line, aligned to the right.
func (t *terminal) withMarks(line string, r tableRow) string {
	var plain, painted []string
	if text := string(r.verdict); text != "" {
		if r.hasTarget {
			text = compare.BesideTarget(r.verdict)
		}
		plain, painted = append(plain, text), append(painted, t.paint(verdictColours[r.verdict], text))
	}
	if text := "target " + r.target.String(); r.target != compare.NotAsked {
		plain, painted = append(plain, text), append(painted, t.answer(r.target, text))
	}
	const gap = "  "
	fitting := len(plain)
	for fitting > 0 && utf8.RuneCountInString(line+strings.Join(plain[:fitting], gap)) > columns {
		fitting--
	}
	line = strings.TrimRight(line+strings.Join(painted[:fitting], gap), " ")
	if fitting < len(plain) {
		line += "\n" + strings.Repeat(" ", columns-len(strings.Join(plain[fitting:], gap))) + strings.Join(painted[fitting:], gap)
	}
	return line
}
