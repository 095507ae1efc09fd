package input

import (
	"fmt"
	"strconv"
	"strings"
)

// maxFaults keeps a file that is wrong on every line from flooding a terminal.
const maxFaults = 40

// Faults is the error for bad input: one line for each thing that is wrong.
type Faults struct {
	lines   []string
	dropped int
}

// Errorf returns a single fault.
func Errorf(format string, args ...any) error {
	return &Faults{lines: []string{fmt.Sprintf(format, args...)}}
}

// Addf records a fault.
func (f *Faults) Addf(format string, args ...any) {
	if len(f.lines) < maxFaults {
		f.lines = append(f.lines, fmt.Sprintf(format, args...))
	} else {
		f.dropped++
	}
}

// Count returns the number of faults so far.
func (f *Faults) Count() int { return len(f.lines) + f.dropped }

// Err returns f, or nil if there is no fault.
func (f *Faults) Err() error {
	if len(f.lines) == 0 {
		return nil
	}
	return f
}

func (f *Faults) Error() string {
	text := strings.Join(f.lines, "\n")
	if f.dropped > 0 {
		text += fmt.Sprintf("\nand %d more", f.dropped)
	}
	return text
}

// Quote returns a user's text in a form that is safe and short enough to print.
func Quote(text string) string {
	if runes := []rune(text); len(runes) > 60 {
		text = string(runes[:57]) + "..."
	}
	return strconv.Quote(text)
}
