package codefile

import (
	"regexp"
	"strings"
)

// While it simulates an SNR, AFF3CT prints provisional rows. Each ends in a bare carriage
// return, so that a terminal shows only the latest. A log file keeps them all.

// commentEndsInReturn matches in a file that ends all its lines with a carriage return.
var commentEndsInReturn = regexp.MustCompile(`#[^\r\n]*\r`)

// finalLines returns the lines of AFF3CT's output without its provisional rows. unfinished has
// the line number of each provisional row that was never followed by a final row.
func finalLines(text string) (lines []string, unfinished []int) {
	if commentEndsInReturn.MatchString(text) {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	pending := 0 // the line of the latest provisional row, until its final row comes
	for line := range strings.SplitSeq(text, "\n") {
		parts := strings.Split(line, "\r")
		last := strings.TrimSpace(parts[len(parts)-1])
		// An editor may have turned the carriage return into a line end. The star before it stays.
		if isRow(last) && strings.HasSuffix(last, "*") {
			parts, last = append(parts, ""), ""
		}
		if lines = append(lines, last); len(parts) > 1 && isRow(parts[len(parts)-2]) {
			pending = len(lines)
		}
		if last != "" && pending > 0 {
			if !isRow(last) {
				unfinished = append(unfinished, pending)
			}
			pending = 0
		}
	}
	if pending > 0 {
		unfinished = append(unfinished, pending)
	}
	return lines, unfinished
}

func isRow(line string) bool {
	first, _, ok := strings.Cut(line, "|")
	return ok && isNumber(strings.TrimSpace(first))
}
