package sim

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/shortq/shortq/link"
)

// An encoded tally is a byte for its format, and then unsigned varints in the
// order in which transcode visits the fields.
const (
	// sharedFormat has the paper's metrics, over one denominator. It is written
	// wherever it can be, so that such tallies keep their bytes.
	sharedFormat = 1
	// separateFormat lists its metrics, each with a denominator of its own, and has
	// all of the guess.
	separateFormat = 2
	// splitFormat adds the floor, the frontier, and the weights of each metric.
	splitFormat = 3
)

// MarshalBinary encodes the tally. Equal tallies give equal bytes.
func (t *Tally) MarshalBinary() ([]byte, error) {
	if t.step == 0 {
		t = newTally(layout{})
	}
	format, delays := byte(separateFormat), t.curves[delayIndex].denominator
	plain := len(t.curves) == len(paperMetrics) && t.guess == guess{clump: t.guess.clump}
	if plain && delays == t.curves[peakIndex].denominator && delays.chunks == t.chunks {
		format = sharedFormat
	}
	if t.isSplit() {
		format = splitFormat
	}
	c := codec{data: []byte{format}}
	t.transcode(&c, format)
	return c.data, nil
}

// UnmarshalBinary replaces t with an encoded tally.
func (t *Tally) UnmarshalBinary(data []byte) error {
	damaged := errors.New("the tally is damaged")
	if len(data) == 0 {
		return damaged
	}
	if data[0] > splitFormat {
		return fmt.Errorf("the tally has format %d, and this version reads up to %d", data[0], splitFormat)
	}
	c := codec{data: data[1:], reading: true}
	decoded := newTally(layout{})
	decoded.transcode(&c, data[0])
	if c.damaged || len(c.data) > 0 || !decoded.plausible() {
		return damaged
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
	for i, c := range t.curves {
		unseen := len(c.rows) == 0 && c.beyond.sum != c.samples && !t.isSplit()
		if c.samples != (uint128{}) && (unseen || t.step == 0) || c.chunks > t.chunks || max(len(c.rows), len(c.weights.rows)) >= binCount-256+len(t.grid) || t.indexOf(c.metric) != i {
			return false
		}
	}
	// An envelope knows no metric beyond the age.
	others := t.curves[len(paperMetrics):]
	return t.envelope == nil || !t.isSplit() && (len(others) == 0 || len(others) == 1 && others[0].metric == link.Age)
}

// transcode writes or reads every field, so the two directions cannot differ.
func (t *Tally) transcode(c *codec, format byte) {
	key := c.bytes(t.key[:])
	if c.reading {
		copy(t.key[:], key)
	}
	shared := t.curves[delayIndex].denominator
	samples := shared.samples.clipped()
	for _, n := range []*int64{&t.step, &t.chunks, &t.packets, &samples, &t.cycles} {
		c.int(n)
	}
	c.wide(&shared.sampleSquares)
	c.float(&t.guess.clump)
	resize(c, (*[]uint64)(&t.grid))
	for i := range t.grid {
		c.uint(&t.grid[i])
	}
	t.transcodeEnvelope(c)

	if format >= separateFormat {
		t.transcodeMetrics(c)
	} else if c.reading {
		shared.chunks, shared.samples = t.chunks, uint128{lo: uint64(samples)}
		t.curves[delayIndex].denominator, t.curves[peakIndex].denominator = shared, shared
	}
	for i := range t.curves {
		transcodeSums(c, &t.curves[i])
	}
	if format == splitFormat {
		c.float(&t.floor)
		c.float(&t.frontier)
		for i := range t.curves {
			transcodeWeights(c, &t.curves[i].weights)
		}
	}
}

func (t *Tally) transcodeEnvelope(c *codec) {
	weighted := uint64(0)
	if t.envelope != nil {
		weighted = 1
	}
	c.uint(&weighted)
	if weighted == 0 {
		return
	}
	if c.reading {
		t.envelope = new(envelope)
	}
	for _, f := range t.envelope.fields() {
		c.float(f)
	}
}

// transcodeMetrics takes the names of the metrics beyond the paper's, and then
// all that the shared format lacks.
func (t *Tally) transcodeMetrics(c *codec) {
	others := t.curves[len(paperMetrics):]
	resize(c, &others)
	for i := range others {
		if name := c.bytes([]byte(others[i].metric)); c.reading {
			t.curves = append(t.curves, newCurve(link.Metric(name)))
		}
	}
	for i := range t.curves {
		d := &t.curves[i].denominator
		c.int(&d.chunks)
		c.wide(&d.samples)
		c.wide(&d.sampleSquares)
		transcodeMoments(c, &t.curves[i].beyond)
	}
	for _, f := range t.guess.general() {
		c.float(f)
	}
}

func transcodeSums(c *codec, sums *curve) {
	transcodeBigMoments(c, &sums.total)
	resize(c, &sums.rows)
	for row := range sums.rows {
		transcodeMoments(c, &sums.rows[row])
	}
}

func transcodeWeights(c *codec, sums *weightSums) {
	resize(c, &sums.rows)
	for row := range sums.rows {
		transcodeBigMoments(c, &sums.rows[row])
	}
	if len(sums.rows) > 0 {
		transcodeBigMoments(c, &sums.total)
	}
	resize(c, (*[]hit)(&sums.heaviest))
	for i := range sums.heaviest {
		c.uint(&sums.heaviest[i].steps)
		c.float(&sums.heaviest[i].weight)
	}
}

func transcodeBigMoments(c *codec, m *bigMoments) {
	if c.reading {
		*m = newBigMoments()
	}
	for _, z := range []*big.Int{m.sum, m.squares, m.cross} {
		if digits := c.bytes(z.Bytes()); c.reading {
			z.SetBytes(digits)
		}
	}
}

func transcodeMoments(c *codec, m *moments) {
	c.wide(&m.sum)
	c.wide(&m.squares)
	c.wide(&m.cross)
}
