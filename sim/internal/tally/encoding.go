package tally

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
)

// An encoded tally is a byte for its format, and then unsigned varints in the
// order in which transcode visits the fields.
const (
	// sharedFormat has the delay and the peak age, over one denominator. It is written
	// wherever it can be, so that such tallies keep their bytes.
	sharedFormat = 1
	// separateFormat lists its metrics, each with a denominator of its own, and has
	// all of the prior.
	separateFormat = 2
	// splittingFormat adds the floor, the frontier, and the weights of each metric.
	splittingFormat = 3
	// missedFormat is separateFormat with the prior's PacketsPerDeviation and HiddenDelay.
	missedFormat = 4
)

// MarshalBinary encodes the tally. Equal tallies give equal bytes.
func (t *Tally) MarshalBinary() ([]byte, error) {
	if t.Step == 0 {
		t = New(Layout{})
	}
	format, delays := byte(separateFormat), t.curves[delayIndex].denominator
	fitsShared := len(t.curves) == fixedCurves && t.Prior == Prior{ClusterSize: t.Prior.ClusterSize}
	if fitsShared && delays == t.curves[peakIndex].denominator && delays.chunks == t.chunks {
		format = sharedFormat
	}
	if t.isSplitting() {
		format = splittingFormat
	} else if t.Prior.PacketsPerDeviation > 0 || t.Prior.HiddenDelay > 0 {
		format = missedFormat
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
	if data[0] > missedFormat {
		return fmt.Errorf("the tally has format %d, and this version reads up to %d", data[0], missedFormat)
	}
	c := codec{data: data[1:], reading: true}
	decoded := New(Layout{})
	decoded.transcode(&c, data[0])
	if c.damaged || len(c.data) > 0 || !decoded.plausible() {
		return damaged
	}
	*t = *decoded
	return nil
}

// plausible checks what the tally's methods rely on.
func (t *Tally) plausible() bool {
	for i, edge := range t.Grid {
		if edge > 1<<53 || BinEdge(BinOf(edge)) == edge || i > 0 && edge <= t.Grid[i-1] {
			return false
		}
	}
	for i, c := range t.curves {
		unseen := len(c.rows) == 0 && c.beyond.sum != c.samples && !t.isSplitting()
		if !c.samples.IsZero() && (unseen || t.Step == 0) || c.chunks > t.chunks || max(len(c.rows), len(c.weights.rows)) >= MostRows+len(t.Grid) || t.indexOf(c.metric) != i {
			return false
		}
	}
	// An envelope knows only the delay, the peak age and the age.
	others := t.curves[fixedCurves:]
	return t.Envelope == nil || !t.isSplitting() && (len(others) == 0 || len(others) == 1 && others[0].metric == link.Age)
}

// transcode writes or reads every field, so the two directions cannot differ.
func (t *Tally) transcode(c *codec, format byte) {
	key := c.bytes(t.Key[:])
	if c.reading {
		copy(t.Key[:], key)
	}
	shared := t.curves[delayIndex].denominator
	samples := shared.samples.Int64()
	for _, n := range []*int64{&t.Step, &t.chunks, &t.packets, &samples, &t.cycles} {
		c.int(n)
	}
	c.wide(&shared.sampleSquares)
	c.float(&t.Prior.ClusterSize)
	resize(c, (*[]uint64)(&t.Grid))
	for i := range t.Grid {
		c.uint(&t.Grid[i])
	}
	t.transcodeEnvelope(c)

	if format >= separateFormat {
		t.transcodeMetrics(c)
	} else if c.reading {
		shared.chunks, shared.samples = t.chunks, integer.Uint128{Lo: uint64(samples)}
		t.curves[delayIndex].denominator, t.curves[peakIndex].denominator = shared, shared
	}
	for i := range t.curves {
		transcodeSums(c, &t.curves[i])
	}
	if format == missedFormat {
		c.float(&t.Prior.PacketsPerDeviation)
		c.float(&t.Prior.HiddenDelay)
	}
	if format == splittingFormat {
		c.float(&t.Floor)
		c.float(&t.frontier)
		for i := range t.curves {
			transcodeWeights(c, &t.curves[i].weights)
		}
	}
}

func (t *Tally) transcodeEnvelope(c *codec) {
	weighted := uint64(0)
	if t.Envelope != nil {
		weighted = 1
	}
	c.uint(&weighted)
	if weighted == 0 {
		return
	}
	if c.reading {
		t.Envelope = new(Envelope)
	}
	e := t.Envelope
	for _, f := range []*float64{&e.LeastService, &e.GapRate, &e.Theta, &e.FirstWeight, &e.LastWeight, &e.Spread} {
		c.float(f)
	}
}

// transcodeMetrics takes the names of the metrics after the delay and the peak age, and then
// all that the shared format lacks.
func (t *Tally) transcodeMetrics(c *codec) {
	others := t.curves[fixedCurves:]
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
	for _, f := range []*float64{&t.Prior.Overload, &t.Prior.Wait, &t.Prior.Outage, &t.Prior.PacketsPerSojourn} {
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
	resize(c, (*[]Hit)(&sums.heaviest))
	for i := range sums.heaviest {
		c.uint(&sums.heaviest[i].Steps)
		c.float(&sums.heaviest[i].Weight)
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
