package input

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the choice that a word is probably a misspelling or a short form of, or "".
// A wrong suggestion is worse than none, so it allows only one typo for every four letters.
func Nearest(word string, choices []string) string {
	if len(word) < 3 || len(word) > 100 {
		return ""
	}
	best, least := "", (len(word)+1)/4+1
	var longForms []string
	for _, choice := range choices {
		if typos := countTypos(word, choice); typos < least {
			best, least = choice, typos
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

// countTypos returns the Levenshtein distance, except that two swapped letters count as one
// typo.
func countTypos(word, choice string) int {
	distance := levenshtein.ComputeDistance(word, choice)
	letters := func(text string) []byte { return slices.Sorted(slices.Values([]byte(text))) }
	if distance == 2 && slices.Equal(letters(word), letters(choice)) {
		return 1
	}
	return distance
}
