package codefile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// A frame is the size of a run's packets, in bits.
type frame struct {
	payload int // without the CRC
	sent    int // with the tail, after puncturing
	// charged is the number of bits that share the energy in Eb/N0: the payload, and
	// the CRC too if the run asked for that.
	charged int
}

// Early versions write "1723 + 32 (CRC)" and "4096 + 12 (tail bits)".
var bitCount = regexp.MustCompile(`^([1-9]\d{0,7})(?:\s*\+\s*(\d{1,4})\s*\((CRC|tail bits)\))?$`)

// bits parses a number of bits, such as "1723 + 32 (CRC)". added is the second term, if any,
// whose label must be reason.
func (p parameter) bits(file, reason string) (own, added int, err error) {
	m := bitCount.FindStringSubmatch(p.value)
	if m == nil || m[3] != "" && m[3] != reason {
		return 0, 0, p.refuse(file, "is not understood; want a whole number of bits above 0")
	}
	own, _ = strconv.Atoi(m[1])
	added, _ = strconv.Atoi(m[2])
	return own, added, nil
}

// frame returns the sizes of a run's packets. It reads the bits sent from N, not from N_cw,
// which is the size before puncturing.
func (t *trace) frame(file string) (frame, error) {
	size := t.get("codec.framesizen", "code.framesizen", "code.codewordsizen")
	if size.line == 0 {
		return frame{}, t.lacks(file, "the Frame size (N)")
	}
	body, tail, err := size.bits(file, "tail bits")
	if err != nil {
		return frame{}, err
	}
	payload, crc, err := t.payload(file)
	if err != nil {
		return frame{}, err
	}
	f := frame{payload: payload, sent: body + tail, charged: payload}
	if t.get("crc.addcrcinthecoderate").isOn() {
		f.charged += crc
	}
	rate := t.get("simulation.bitrate")
	if rate.line == 0 {
		return f, nil
	}
	decimal, _, _ := strings.Cut(rate.value, " ") // as in "0.5 (1/2)"
	if n, err := input.ParseCell(decimal); err == nil {
		const sixDigits = 1e-5
		for _, f.charged = range []int{payload, payload + crc} {
			if math.Abs(n.Float()-float64(f.charged)/float64(f.sent)) <= sixDigits {
				return f, nil
			}
		}
	}
	return f, rate.refuse(file, fmt.Sprintf("does not fit %d information bits in a frame of %d; %s",
		payload, f.sent, wantUnedited))
}

const wantUnedited = "want AFF3CT's output as it was printed, or a CSV file"

// payload returns the bits of the payload and of its CRC. It reads the payload from the
// source's K_info where there is one, since the codec's K includes the CRC.
func (t *trace) payload(file string) (payload, crc int, err error) {
	if size := t.get("crc.sizeinbit"); size.line > 0 && size.value != "0" {
		if crc, _, err = size.bits(file, ""); err != nil {
			return 0, 0, err
		}
	}
	source, codec := t.get("source.infobitskinfo"), t.get("codec.infobitsk", "code.infobitsk")
	if codec.line == 0 {
		return 0, 0, t.lacks(file, "the Info. bits (K)")
	}
	payload, added, err := codec.bits(file, "CRC")
	if err != nil {
		return 0, 0, err
	}
	encoded := payload + added
	if source.line > 0 {
		if payload, _, err = source.bits(file, ""); err != nil {
			return 0, 0, err
		}
	}
	if payload+crc != encoded {
		return 0, 0, codec.refuse(file, fmt.Sprintf("is not a payload of %d bits and a CRC of %d, "+
			"so the payload is in doubt; %s", payload, crc, wantUnedited))
	}
	return payload, crc, nil
}
