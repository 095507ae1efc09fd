package tally

import (
	"encoding/binary"
	"math"

	"github.com/shortq/shortq/sim/internal/integer"
)

// A codec appends values to data or, if reading, takes them from it.
type codec struct {
	data             []byte
	reading, damaged bool
}

func (c *codec) uint(v *uint64) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, *v)
		return
	}
	value, size := binary.Uvarint(c.data)
	if size <= 0 {
		c.damaged, c.data = true, nil
		return
	}
	*v, c.data = value, c.data[size:]
}

func (c *codec) int(v *int64) {
	u := uint64(*v)
	c.uint(&u)
	if c.reading {
		*v, c.damaged = int64(u), c.damaged || u > math.MaxInt64
	}
}

func (c *codec) wide(v *integer.Uint128) {
	c.uint(&v.Hi)
	c.uint(&v.Lo)
}

func (c *codec) float(v *float64) {
	u := math.Float64bits(*v)
	c.uint(&u)
	if c.reading {
		*v = math.Float64frombits(u)
	}
}

func (c *codec) bytes(b []byte) []byte {
	resize(c, &b)
	if c.reading {
		c.data = c.data[copy(b, c.data):]
	} else {
		c.data = append(c.data, b...)
	}
	return b
}

// resize transcodes the length of a slice. Every element takes at least a byte,
// so a damaged length cannot ask for much more memory than the data has.
func resize[T byte | uint64 | moments | bigMoments | Hit | curve](c *codec, s *[]T) {
	n := uint64(len(*s))
	c.uint(&n)
	if !c.reading {
		return
	}
	if n > uint64(len(c.data)) {
		c.damaged, n = true, 0
	}
	*s = make([]T, n)
}
