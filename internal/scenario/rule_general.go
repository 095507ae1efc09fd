package scenario

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// noLimit is how a key with no limit is written.
const noLimit = "none"

// unlimitedWords are all the words that are read as no limit.
var unlimitedWords = []string{noLimit, "inf", ".inf", "infinite", "unlimited"}

// orNone returns a rule for whole numbers that also takes "none". That is read as the zero T,
// and stored as null.
func orNone[T comparable](allowed Range, want string, convert func(int64) T, number func(T) int64) rule[T] {
	d := notation.Domain{Allows: within(allowed.From, allowed.To), Whole: true}
	var none T
	read := func(v notation.Reader) []T {
		return notation.NumbersOr(v, d, func(x *big.Rat) T { return convert(x.Num().Int64()) }, func(text string) bool {
			return slices.Contains(unlimitedWords, strings.ToLower(text))
		})
	}
	return rule[T]{want: want, whole: true, allowed: allowed, read: read, stored: storedAs(func(value T) *int64 {
		if value == none {
			return nil
		}
		return new(number(value))
	}, func(n *int64) T {
		if n == nil {
			return none
		}
		return convert(*n)
	})}
}

func limits(want string) rule[int64] {
	same := func(n int64) int64 { return n }
	return orNone(Range{1, 1e12}, want, same, same)
}

func buffers() rule[link.Buffer] {
	return orNone(Range{0, 1e6}, "a whole number of places from 0 to 1e6, or none for no limit",
		func(n int64) link.Buffer { return link.Places(int(n)) },
		func(b link.Buffer) int64 {
			places, _ := b.Limit()
			return int64(places)
		})
}

// wordsOrZero returns the rule for some keywords and for the zero T. The keyword of the zero T
// is the text that it prints as.
func wordsOrZero[T ~string](others ...T) rule[T] {
	r := words(append([]T{""}, others...))
	r.stored = storedAs(func(value T) string { return fmt.Sprint(value) }, func(name string) T {
		if name == r.choices[0] {
			return ""
		}
		return T(name)
	})
	return r
}

// lists returns the rule that reads a whole list of some most numbers as one value, in order and with
// any repeats.
func lists(allowed Range, most int, want string) rule[link.Probs] {
	d := notation.Domain{Allows: within(allowed.From, allowed.To)}
	read := func(v notation.Reader) []link.Probs {
		var values []float64
		for _, it := range v.Items {
			// A cell of the results has semicolons between them.
			for text := range strings.SplitSeq(it.Text, ";") {
				it.Text = text
				for _, x := range v.Exact(it, d, most+1) {
					values = append(values, input.Float(x))
				}
			}
			if len(values) > most {
				v.Faults.Addf("%s: has more than %d values", v.Where, most)
				return nil
			}
		}
		return []link.Probs{link.ProbsOf(values...)}
	}
	return rule[link.Probs]{want: want, read: read, stored: storedAs(link.Probs.Values, func(values []float64) link.Probs { return link.ProbsOf(values...) })}
}

// retryLists returns the rule for the error probabilities of a packet's retries.
func retryLists() rule[link.Probs] {
	r := lists(Range{0, 1}, 1000, "up to 1000 probabilities from 0 to 1, with the last below 1")
	read := r.read
	r.read = func(v notation.Reader) []link.Probs {
		all := read(v)
		for _, list := range all {
			if probs := list.Values(); len(probs) > 0 && probs[len(probs)-1] == 1 {
				v.Reject(v.Items[len(v.Items)-1], "1", "is the last value, which repeats for ever")
			}
		}
		return all
	}
	return r
}
