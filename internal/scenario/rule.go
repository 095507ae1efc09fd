package scenario

import (
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// A rule says which values a key takes.
type rule[T comparable] struct {
	want    string   // the allowed values, for messages
	choices []string // for a key that takes words
	whole   bool     // it takes no fractions
	allowed Range    // for a key that takes numbers
	// read returns the distinct values of an entry, in the order written.
	read func(notation.Reader) []T
	// stored is for a type that has no JSON form of its own, and nil otherwise.
	stored *storedForm[T]
	// text, if not nil, writes a value as it would be typed.
	text func(T) string
}

// A Range is the numbers from one to another, both included.
type Range struct{ From, To float64 }

// reals returns the rule for the real numbers of a range, which a unit may follow.
func reals(allowed Range, unit, want string) rule[float64] {
	d := notation.Domain{Allows: within(allowed.From, allowed.To), Unit: unit}
	return rule[float64]{want: want, allowed: allowed, read: func(v notation.Reader) []float64 { return notation.Numbers(v, d, input.Float) }}
}

func within(low, high float64) func(float64) bool {
	return func(x float64) bool { return x >= low && x <= high }
}

// between returns the rule for the real numbers from low to high, both included.
func between(low, high float64, want string) rule[float64] {
	return reals(Range{low, high}, "", want)
}

// decibels is like between, and lets "dB" follow a number.
func decibels(low, high float64, want string) rule[float64] {
	return reals(Range{low, high}, "db", want)
}

var justBelow1 = math.Nextafter(1, 0)

// below1 returns the rule for the real numbers that are at least low and below 1.
func below1(low float64, want string) rule[float64] {
	return reals(Range{low, justBelow1}, "", want)
}

// levels returns the rule for the levels of quantiles. A float has too few digits for a level nearer to 1.
func levels() rule[float64] {
	const most = 1000
	d := notation.Domain{Allows: within(1e-9, 1-1e-15), TakesPercent: true}
	return rule[float64]{want: "levels above 0 and below 1, such as 0.99999 or 99.999%, from 1e-9 to 15 nines", read: func(v notation.Reader) []float64 {
		levels := notation.Numbers(v, d, input.Float)
		if len(levels) > most {
			v.Faults.Addf("%s: has more than %d values", v.Where, most)
		}
		slices.Sort(levels)
		return levels
	}}
}

// whole returns the rule for the whole numbers from low to high, both included.
func whole[T int | int64 | uint64](low, high float64, want string) rule[T] {
	d := notation.Domain{Allows: within(low, high), Whole: true}
	return rule[T]{want: want, whole: true, allowed: Range{low, high}, read: func(v notation.Reader) []T {
		return notation.Numbers(v, d, func(x *big.Rat) T { return T(x.Num().Uint64()) })
	}}
}

// words returns the rule for some keywords, and for groups of them under one name.
func words[T ~string](choices []T, groups ...group[T]) rule[T] {
	var r rule[T]
	meanings := map[string][]T{}
	for _, choice := range choices {
		r.choices = append(r.choices, fmt.Sprint(choice))
		meanings[fmt.Sprint(choice)] = []T{choice}
	}
	names := slices.Clone(r.choices)
	for _, g := range groups {
		names = append(names, g.name)
		meanings[g.name] = g.members
	}
	r.want = prose.List(names, "or")
	r.read = func(v notation.Reader) (result []T) {
		for _, it := range v.Items {
			texts := []string{it.Text}
			if v.Syntax.List {
				texts = strings.Split(it.Text, ",")
			}
			for _, text := range texts {
				meant, known := meanings[input.Word(text)]
				if advice := Translation(input.Word(text)); !known && advice != "" {
					v.Reject(it, text, "is not allowed; "+advice)
				} else if !known {
					v.Reject(it, text, "is not allowed")
				}
				for _, word := range meant {
					if !slices.Contains(result, word) {
						result = append(result, word)
					}
				}
			}
		}
		return result
	}
	return r
}

// A group is a word such as "both", which stands for several choices.
type group[T ~string] struct {
	name    string
	members []T
}

func both[T ~string](a, b T) group[T] { return group[T]{name: "both", members: []T{a, b}} }

// texts returns the rule for any text that is not empty.
func texts(want string) rule[string] {
	return rule[string]{want: want, read: func(v notation.Reader) []string {
		if it := v.Items[0]; it.Text == "" {
			v.Reject(it, it.Text, "is empty")
		}
		return []string{v.Items[0].Text}
	}}
}

func folderNames() rule[string] {
	return rule[string]{want: `a folder name of up to 100 characters, without / or \`, read: func(v notation.Reader) []string {
		it := v.Items[0]
		if !IsFolderName(it.Text) {
			v.Reject(it, it.Text, "cannot name a folder inside results/")
		}
		return []string{it.Text}
	}}
}

// IsFolderName reports whether a name is allowed for a folder directly inside results/.
func IsFolderName(name string) bool {
	return filepath.IsLocal(name) && strings.Trim(name, ". ") != "" && len(name) <= 100 &&
		!strings.ContainsAny(name, `/\`) && !strings.ContainsFunc(name, unicode.IsControl)
}

var durationPart = regexp.MustCompile(`(\d+\.?\d*|\.\d+) *(ms|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?) *`)

func durations() rule[Duration] {
	return rule[Duration]{want: "a time with its unit, such as 90s, 30m, 8h or 2d, up to 365d", read: readDuration}
}

func readDuration(v notation.Reader) []Duration {
	it := v.Items[0]
	text := strings.ToLower(it.Text)
	seconds := 0.0
	for _, part := range durationPart.FindAllStringSubmatch(text, -1) {
		amount, _ := strconv.ParseFloat(part[1], 64)
		unit := map[byte]float64{'s': 1, 'm': 60, 'h': 3600, 'd': 86400}[part[2][0]]
		if part[2] == "ms" {
			unit = 1e-3
		}
		seconds += amount * unit
	}
	switch {
	case durationPart.ReplaceAllString(text, "") != "":
		v.Reject(it, it.Text, "is not a time")
	case seconds < 1e-3 || seconds > 365*86400:
		v.Reject(it, it.Text, "is out of range")
	default:
		return []Duration{Duration(seconds * float64(time.Second))}
	}
	return nil
}
