package filter

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// An Index holds the values that one key has at some points, and finds the values that a
// user's text means.
type Index struct {
	key     *scenario.Key
	cuTime  scenario.CUTime
	has     map[string]bool
	numbers []scenario.Point // one for each value of a numeric key, rising
}

// NewIndex returns the index of a key's values at some points.
func NewIndex(k *scenario.Key, points []scenario.Point) *Index {
	x := &Index{key: k, has: map[string]bool{}}
	for _, p := range points {
		x.cuTime = cmp.Or(x.cuTime, p.CUTime)
		if value := k.Value(p); !x.has[value] {
			x.has[value] = true
			if k.Axis != "" && value != "" {
				x.numbers = append(x.numbers, p)
			}
		}
	}
	slices.SortFunc(x.numbers, func(a, b scenario.Point) int { return cmp.Compare(k.Number(a), k.Number(b)) })
	return x
}

// Find returns the values that a text lists and that some point has, each as
// [scenario.Key.Value] gives it. A fraction in the text may have been rounded to four digits
// or more.
func (x *Index) Find(where, text string) (found []string, err error) {
	if x.has[text] {
		return []string{text}, nil
	}
	if x.key.InSeconds && notation.ParseTime(text) == nil {
		text += "s" // as in a CSV file
	}
	values, err := x.key.ParseValues(where, text, x.cuTime)
	for _, p := range values {
		if value := x.key.Text(p); x.has[value] {
			found = append(found, value)
		} else if near, ok := x.nearest(x.key.Number(p)); ok {
			found = append(found, near)
		}
	}
	return found, err
}

// nearest returns the closest value of which a number could be a rounded form.
func (x *Index) nearest(number float64) (value string, ok bool) {
	if x.key.IsWhole() || number == 0 {
		return "", false
	}
	room := input.SingleNoise * math.Abs(number)
	if written, err := input.ParseNumber(strconv.FormatFloat(number, 'f', -1, 64)); err == nil && written.Digits >= 4 {
		room += math.Pow10(written.Place) / 2
	}
	next, _ := slices.BinarySearchFunc(x.numbers, number, func(p scenario.Point, n float64) int { return cmp.Compare(x.key.Number(p), n) })
	for _, p := range x.numbers[max(0, next-1):min(next+1, len(x.numbers))] {
		if distance := math.Abs(x.key.Number(p) - number); distance <= room {
			value, ok, room = x.key.Text(p), true, distance
		}
	}
	return value, ok
}

// within returns the values that lie between two numbers, both included.
func (x *Index) within(where, from, to string) (found []string, err error) {
	var ends [2]float64
	for i, text := range []string{from, to} {
		values, err := x.key.ParseValues(where, text, x.cuTime)
		if err != nil {
			return nil, err
		}
		ends[i] = x.key.Number(values[0])
	}
	for _, p := range x.numbers {
		if n := x.key.Number(p); n >= ends[0] && n <= ends[1] {
			found = append(found, x.key.Text(p))
		}
	}
	return found, nil
}
