package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/input"
)

// An Index finds, among the values that a key has at some points, those that a text means.
type Index struct {
	key     *Key
	cuTime  CUTime
	has     map[string]bool
	numbers []Point // one for each value of a numeric key, rising
}

// NewIndex returns that of a key at some points.
func NewIndex(k *Key, points []Point) *Index {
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
	slices.SortFunc(x.numbers, func(a, b Point) int { return cmp.Compare(k.Number(a), k.Number(b)) })
	return x
}

// Find returns the Values that a text lists and that some point has. A fraction may
// have been rounded to four digits or more.
func (x *Index) Find(where, text string) (found []string, err error) {
	if x.has[text] {
		return []string{text}, nil
	}
	if x.key.InSeconds && parseTime(text) == nil {
		text += "s" // as in a CSV file
	}
	s, _, err := x.key.read(where, text, x.cuTime)
	for _, p := range s.Values(x.key.Name) {
		if value := x.key.Text(p); x.has[value] {
			found = append(found, value)
		} else if near, ok := x.nearest(x.key.Number(p)); ok {
			found = append(found, near)
		}
	}
	return found, err
}

func (x *Index) nearest(number float64) (value string, ok bool) {
	if x.key.field.point.whole || number == 0 {
		return "", false
	}
	room := input.SingleNoise * math.Abs(number)
	if written, err := input.ParseNumber(formatFloat(number)); err == nil && written.Digits >= 4 {
		room += math.Pow10(written.Place) / 2
	}
	next, _ := slices.BinarySearchFunc(x.numbers, number, func(p Point, n float64) int { return cmp.Compare(x.key.Number(p), n) })
	for _, p := range x.numbers[max(0, next-1):min(next+1, len(x.numbers))] {
		if distance := math.Abs(x.key.Number(p) - number); distance <= room {
			value, ok, room = x.key.Text(p), true, distance
		}
	}
	return value, ok
}

// within returns the Values from one number to another.
func (x *Index) within(where, from, to string) (found []string, err error) {
	var ends [2]float64
	for i, text := range []string{from, to} {
		s, _, err := x.key.read(where, text, x.cuTime)
		if err != nil {
			return nil, err
		}
		ends[i] = x.key.Number(s.Values(x.key.Name)[0])
	}
	for _, p := range x.numbers {
		if n := x.key.Number(p); n >= ends[0] && n <= ends[1] {
			found = append(found, x.key.Text(p))
		}
	}
	return found, nil
}
