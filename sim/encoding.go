package sim

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
)

// tallyFormat is the first byte of an encoded tally. Unsigned varints follow,
// in the order in which transcode visits the fields.
const tallyFormat = 1

// MarshalBinary encodes the tally. Equal tallies give equal bytes.
func (t *Tally) MarshalBinary() ([]byte, error) {
	if t.step == 0 {
		t = newTally(layout{})
	}
	c := codec{data: []byte{tallyFormat}}
	t.transcode(&c)
	return c.data, nil
}

// UnmarshalBinary replaces t with an encoded tally.
func (t *Tally) UnmarshalBinary(data []byte) error {
	if len(data) > 0 && data[0] > tallyFormat {
		return fmt.Errorf("the tally has format %d, and this version reads up to %d", data[0], tallyFormat)
	}
	c := codec{data: data[min(1, len(data)):], reading: true}
	decoded := newTally(layout{})
	decoded.transcode(&c)
	if c.damaged || len(c.data) > 0 || !decoded.plausible() {
		return errors.New("the tally is damaged")
	}
	*t = *decoded
	return nil
}

// plausible checks what the tally's methods rely on.
func (t *Tally) plausible() bool {
	for i, edge := range t.grid {
		if edge > 1<<53 || binEdge(binOf(edge)) == edge || i > 0 && edge <= t.grid[i-1] {
			return false
		}
	}
	for _, c := range t.curves {
		if t.samples > 0 && len(c.rows) == 0 || len(c.rows) >= binCount-256+len(t.grid) {
			return false
		}
	}
	return t.step > 0 || t.samples == 0
}

// transcode writes or reads every field, so the two directions cannot differ.
func (t *Tally) transcode(c *codec) {
	key := c.bytes(t.key[:])
	if c.reading {
		copy(t.key[:], key)
	}
	for _, n := range []*int64{&t.step, &t.chunks, &t.packets, &t.samples, &t.cycles} {
		c.int(n)
	}
	c.wide(&t.sampleSquares)
	c.float(&t.clump)
	resize(c, (*[]uint64)(&t.grid))
	for i := range t.grid {
		c.uint(&t.grid[i])
	}
	weighted := uint64(0)
	if t.Weighted() {
		weighted = 1
	}
	if c.uint(&weighted); weighted != 0 {
		if c.reading {
			t.envelope = new(envelope)
		}
		for _, f := range t.envelope.fields() {
			c.float(f)
		}
	}
	for i := range t.curves {
		curve := &t.curves[i]
		for _, z := range []*big.Int{curve.total.sum, curve.total.squares, curve.total.cross} {
			if digits := c.bytes(z.Bytes()); c.reading {
				z.SetBytes(digits)
			}
		}
		resize(c, &curve.rows)
		for row := range curve.rows {
			m := &curve.rows[row]
			c.wide(&m.sum)
			c.wide(&m.squares)
			c.wide(&m.cross)
		}
	}
}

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
	if c.uint(&u); c.reading {
		*v, c.damaged = int64(u), c.damaged || u > math.MaxInt64
	}
}

func (c *codec) wide(v *uint128) {
	c.uint(&v.hi)
	c.uint(&v.lo)
}

func (c *codec) float(v *float64) {
	u := math.Float64bits(*v)
	if c.uint(&u); c.reading {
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
func resize[T byte | uint64 | moments](c *codec, s *[]T) {
	n := uint64(len(*s))
	if c.uint(&n); !c.reading {
		return
	}
	if n > uint64(len(c.data)) {
		c.damaged, n = true, 0
	}
	*s = make([]T, n)
}
