// Package prose puts numbers and names into words for people to read.
package prose

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shortq/shortq/link"
)

// Metric returns a metric in plain words.
func Metric(m link.Metric) string { return strings.ReplaceAll(string(m), "_", " ") }

// Sentence gives a text its capital letter.
func Sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// Count returns a phrase such as "1 point" or "2 points".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List returns a phrase such as "a, b or c".
func List(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Cause returns the text of a refusal, without the words that mark it as one.
func Cause(err error) string {
	return strings.TrimSuffix(err.Error(), ": "+errors.ErrUnsupported.Error())
}

// Probability formats a tail for reading.
func Probability(p float64) string {
	switch {
	case math.IsNaN(p):
		return "-"
	case p == 0:
		return "0"
	}
	return fmt.Sprintf("%.3e", p)
}

// Percent formats a share that a user gave.
func Percent(share float64) string { return fmt.Sprintf("%.10g%%", 100*share) }

// Percentile returns a phrase such as "99.9th percentile".
func Percentile(level float64) string {
	number, ending := fmt.Sprintf("%.15g", 100*level), "th"
	if whole, err := strconv.Atoi(number); err == nil && whole/10 != 1 && whole%10 >= 1 && whole%10 <= 3 {
		ending = []string{"st", "nd", "rd"}[whole%10-1]
	}
	return number + ending + " percentile"
}

// Change formats a share with its sign.
func Change(share float64) string {
	switch {
	case math.IsInf(share, 1):
		return "+∞"
	case math.Abs(share) >= 0.9995 && math.Abs(share) < 1e4:
		return fmt.Sprintf("%+.0f%%", 100*share)
	}
	return fmt.Sprintf("%+#.3g%%", 100*share)
}

// Length formats a number of CUs for reading.
func Length(cus float64) string {
	if math.IsNaN(cus) {
		return "-"
	}
	return fmt.Sprintf("%.6g", cus)
}

// Roughly formats a number of seconds in the units that suit it.
func Roughly(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365.25 * 86400
	switch whole := int64(min(math.Round(seconds), year)); {
	case seconds < 0.05:
		return "under 0.1 s"
	case seconds < 9.95:
		return fmt.Sprintf("%.1f s", seconds)
	case whole < minute:
		return fmt.Sprintf("%d s", whole)
	case whole < hour:
		return fmt.Sprintf("%d min %d s", whole/minute, whole%minute)
	case whole < 2*day:
		return fmt.Sprintf("%d h %d min", whole/hour, whole%hour/minute)
	case seconds < 2*year:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
	return fmt.Sprintf("%.2g years", seconds/year)
}

// Points lists some rising numbers of points, or counts them if the list would be long.
func Points(indices []int) string {
	const mostParts = 4
	var parts []string
	for rest := indices; len(rest) > 0; {
		run := 1
		for run < len(rest) && rest[run] == rest[0]+run {
			run++
		}
		if run < 3 {
			parts, rest = append(parts, fmt.Sprint(rest[0])), rest[1:]
		} else {
			parts, rest = append(parts, fmt.Sprintf("%d to %d", rest[0], rest[run-1])), rest[run:]
		}
	}
	switch {
	case len(indices) == 1:
		return "point " + parts[0]
	case len(parts) > mostParts:
		return Count(len(indices), "point")
	}
	return "points " + List(parts, "and")
}
