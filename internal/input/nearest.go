package input

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the choice that a word is probably a misspelling or a short
// form of, or "". A wrong suggestion is worse than none: it allows one slip for
// every four letters.
func Nearest(word string, choices []string) string {
	if len(word) < 3 || len(word) > 100 {
		return ""
	}
	best, least := "", (len(word)+1)/4+1
	var longForms []string
	for _, choice := range choices {
		if slips := countSlips(word, choice); slips < least {
			best, least = choice, slips
		}
		if strings.HasPrefix(choice, word) || len(word) > 3 && strings.HasSuffix(choice, word) {
			longForms = append(longForms, choice)
		}
	}
	if best == "" && len(longForms) == 1 {
		return longForms[0]
	}
	return best
}

// countSlips is the edit distance, but for two swapped letters, which are one slip.
func countSlips(word, choice string) int {
	distance := levenshtein.ComputeDistance(word, choice)
	letters := func(text string) []byte { return slices.Sorted(slices.Values([]byte(text))) }
	if distance == 2 && slices.Equal(letters(word), letters(choice)) {
		return 1
	}
	return distance
}
