package link

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

// Probs is a list of probabilities or of weights. Unlike a slice, it can be compared with ==.
// The zero Probs is empty.
type Probs struct{ packed string }

// ProbsOf returns the list of the given values.
func ProbsOf(values ...float64) Probs {
	var packed []byte
	for _, v := range values {
		if v == 0 {
			v = 0 // −0 has other bits
		}
		packed = binary.BigEndian.AppendUint64(packed, math.Float64bits(v))
	}
	return Probs{string(packed)}
}

// Values returns the list as a new slice.
func (p Probs) Values() []float64 {
	var values []float64
	for i := range p.len() {
		values = append(values, p.atOr(i, 0))
	}
	return values
}

const valueBytes = 8

func (p Probs) len() int { return len(p.packed) / valueBytes }

// atOr returns the value at an index, or a fallback if the list has none there.
func (p Probs) atOr(i int, fallback float64) float64 {
	if i < 0 || i >= p.len() {
		return fallback
	}
	return math.Float64frombits(binary.BigEndian.Uint64([]byte(p.packed[i*valueBytes:][:valueBytes])))
}

// isConstant reports whether all values are equal.
func (p Probs) isConstant() bool {
	return p.packed == "" || strings.HasPrefix(p.packed, p.packed[valueBytes:])
}

// String returns the values with semicolons between them, so that they fit one cell
// of a CSV file.
func (p Probs) String() string {
	var texts []string
	for _, v := range p.Values() {
		texts = append(texts, strconv.FormatFloat(v, 'g', -1, 64))
	}
	return strings.Join(texts, ";")
}
