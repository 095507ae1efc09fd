package scenario

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/scenario/notation"
)

// Label names the key's value at a point, in text.
func (k *Key) Label(p Point) string {
	return fmt.Sprintf(k.label, k.timeOrText(p)) + k.rateRemark(p)
}

// PlainLabel is Label with the legend's words for no limit or for all sources, since "buffer none" would read as no buffer.
// It names a formula in place of its value, as that is what the points of a line share.
func (k *Key) PlainLabel(p Point) string {
	if text := k.FormulaAt(p); text != "" {
		return fmt.Sprintf(k.label, text)
	}
	if math.IsInf(k.Number(p), 1) {
		return k.Legend(p, 0)
	}
	return k.Label(p)
}

// Reading returns the key's value at a point for a person to read, with its unit and without its name.
func (k *Key) Reading(p Point) string {
	text := shorten(k.timeOrText(p))
	if k.limit && text == noLimit {
		return cmp.Or(k.absence, "unlimited") // a buffer of "none" would read as no buffer
	}
	if text == "1" && k.Number(p) < 1 {
		text = "0.999999" // for a key that must stay below 1
	}
	if k.InDecibels {
		text += " dB"
	}
	return text + k.rateRemark(p)
}

// rateRemark returns text such as " (500/s)" for a key of the traffic, if the length of a CU is known.
func (k *Key) rateRemark(p Point) string {
	if k.rate == notation.NoRate || k.vector || p.CUTime == 0 || !k.AppliesTo(p) {
		return ""
	}
	return " (" + p.CUTime.Rate(p.PacketRate()) + ")"
}

// timeOrText returns the key's value as a time with its unit, if it is a time and the length
// of a CU is known. A blocklength stays a number of CUs.
func (k *Key) timeOrText(p Point) string {
	switch {
	case k.InSeconds:
		return CUTime(k.Number(p)).Of(1)
	case k.InCUs() && p.CUTime > 0 && k.Text(p) != noLimit && k.role != ofCoding:
		return p.CUTime.Of(k.Number(p))
	case k.unit != "" && k.Text(p) != noLimit:
		return shorten(k.Text(p)) + " " + k.unit
	case k.perSource:
		return shorten(k.Text(p))
	}
	return k.Text(p)
}

// Legend names the key's value at a point in a figure, with a fraction rounded to some digits. It names a
// formula in place of its value. It returns "" for a value that other keys set, or that means nothing at the point.
func (k *Key) Legend(p Point, digits int) string {
	switch {
	case !k.HasValue(p), k.IsOverridden(p), k.role != ofRadio && k.computed != nil && k.computed(p):
		return ""
	case k.FormulaAt(p) != "":
		return fmt.Sprintf(k.legend, k.FormulaAt(p))
	case k.limit && k.Text(p) == noLimit:
		return cmp.Or(k.absence, fmt.Sprintf(k.legend, "unlimited")) // "buffer none" would read as no buffer
	case k.Text(p) == allSources:
		return "all sources"
	case k.IsRate() && p.CUTime > 0:
		return "arrivals " + roundFractions(p.CUTime.Rate(p.PacketRate()), digits)
	case k.IsNumeric() || k.vector:
		return fmt.Sprintf(k.legend, roundFractions(k.timeOrText(p), digits))
	}
	return fmt.Sprintf(k.legend, k.Text(p))
}

var fraction = regexp.MustCompile(`\d+\.\d+(e[-+]\d+)?`)

// roundFractions rounds the numbers with a decimal point in a text to some digits, but keeps all that are before the point.
func roundFractions(text string, digits int) string {
	return fraction.ReplaceAllStringFunc(text, func(written string) string {
		x, _ := strconv.ParseFloat(written, 64) // the pattern admits only numbers
		for own := max(digits, strings.IndexByte(written, '.')); ; own++ {
			if rounded := strconv.FormatFloat(x, 'g', own, 64); rounded != "1" || x == 1 { // a probability must not look certain
				return rounded
			}
		}
	})
}

// Absence names the lack of the key in a figure.
func (k *Key) Absence() string { return cmp.Or(k.absence, "no "+k.Name) }

// NoLimit names the value none of a key that may have no limit, after "with".
func (k *Key) NoLimit() string { return cmp.Or(k.absence, "no limit on "+k.Name) }
