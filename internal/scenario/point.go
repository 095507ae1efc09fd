package scenario

import (
	"crypto/sha256"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/link"
)

// A Point is one combination of a scenario's values.
type Point struct {
	Index int // from 1
	link.Link
	Radio
	BadShare  float64 // the share of time in the bad state, if GoodTime was computed from it
	CUTime    CUTime
	DopplerHz float64 // 0 for independent fades
	Seed      uint64
	Formulas  Formulas
}

// PacketRate returns the packets that arrive per CU at a source, on average over the counted ones. It is NaN if
// they make their packets at will.
func (p Point) PacketRate() float64 {
	switch probs := p.SourceArrivalProbs.Values(); {
	case p.Traffic == link.AtWill:
		return math.NaN()
	case p.Period > 0:
		return 1 / float64(p.Period)
	case probs != nil && p.Source == 0:
		return stat.Mean(probs, nil)
	}
	return p.Alone(p.Source).ArrivalProb
}

// RoughPacketRate is [Point.PacketRate] for planning, over all sources. For those that send at will, it takes one packet
// for each chance to make one.
func (p Point) RoughPacketRate() float64 {
	if p.Source = 0; p.Traffic != link.AtWill {
		return p.PacketRate()
	}
	slots := max(1, p.Slot, p.Step()) * int64(len(p.SlotPattern.Values()))
	return 1 / float64(max(p.AgeThreshold, p.Round(), slots*int64(max(1, p.Sources))))
}

// A Setting is a key with one value.
type Setting struct{ Key, Value string }

// Settings returns the values that name the point.
func (p Point) Settings() []Setting {
	var settings []Setting
	for _, k := range pointKeys {
		if k.AppliesTo(p) && !k.unnamed {
			settings = append(settings, Setting{k.Name, k.Text(p)})
		}
	}
	return settings
}

// Slug returns the stem of the names of the point's files. It does not change when other
// points join the sweep, and is part of the stored format.
func (p Point) Slug() string {
	var parts []string
	for _, k := range pointKeys {
		if k.AppliesTo(p) && !k.unnamed {
			parts = append(parts, k.slug+strings.ReplaceAll(k.Text(p), ";", "-"))
		}
	}
	// File systems allow 255 bytes, and Windows not many more for a whole path.
	const longest, kept = 150, 100
	last := len(parts) - 1
	if link := strings.Join(parts[:last], "_"); len(link) > longest {
		return fmt.Sprintf("%s_%.8x_%s", link[:kept], sha256.Sum256([]byte(link)), parts[last])
	}
	return strings.Join(parts, "_")
}

// CurveSlug returns the name of a metric's CCDF file and figure, without an extension.
func (p Point) CurveSlug(metric link.Metric) string { return p.Slug() + "_" + string(metric) }

var slugPattern = regexp.MustCompile(`^(` + strings.Join(modes.choices, "|") + `)_.+_` + FindKey("seed").slug + `\d+(_|$)`)

// IsSlug reports whether a name could be the slug of some point, or begin with one.
func IsSlug(name string) bool { return slugPattern.MatchString(name) }

// String describes the point's link in one line. The keys that set its error probability come
// last, in parentheses.
func (p Point) String() string { return p.Describe(func(*Key) bool { return true }) }

// Describe is [Point.String] with only some of the keys.
func (p Point) Describe(includes func(*Key) bool) string {
	var parts, radio []string
	for _, k := range pointKeys {
		switch text := k.Text(p); {
		case !includes(k) || !k.DescribesLink() || text == k.Default:
		case !k.AppliesTo(p) && (!k.isShownAt(p) || k.role == ofRadio || k.vector):
		case k.role == ofRadio:
			radio = append(radio, k.Label(p))
		case p.CUTime > 0 && (k.InCUs() || k.unnamed || k.unit != ""):
			parts = append(parts, k.Label(p))
		default:
			parts = append(parts, fmt.Sprintf(k.label, shorten(text))+k.rateRemark(p))
		}
	}
	if len(radio) == 0 {
		return strings.Join(parts, ", ")
	}
	return fmt.Sprintf("%s (%s)", strings.Join(parts, ", "), strings.Join(radio, ", "))
}

// shorten rounds a fraction to six digits, cuts a long list, and leaves other text as it is.
func shorten(text string) string {
	if digits := strings.ReplaceAll(text, ";", ""); len(text) == 2*len(digits)-1 && len(digits) <= 40 && strings.Trim(digits, "01") == "" {
		return text // a slot pattern is short enough as it is
	}
	if list := strings.SplitN(text, ";", 6); len(list) == 6 {
		return strings.Join(list[:4], ";") + ";..."
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && strings.Contains(text, ".") {
		return fmt.Sprintf("%.6g", x)
	}
	return text
}

// Cell returns the point's cell in a CSV column, and whether that column is a key of a point.
// The cell is empty if the key does not apply or has no limit.
func (p Point) Cell(column string) (cell string, ok bool) {
	i := slices.IndexFunc(pointKeys, func(k *Key) bool { return k.Name == column })
	if i < 0 {
		return "", false
	}
	if k := pointKeys[i]; k.isShownAt(p) || k.alwaysShown {
		return table.Quote(k.Text(p)), true
	}
	return "", true
}

// Cells returns a function like [Point.Cell] that has worked out every cell beforehand. It is
// for writing many rows of one point.
func (p Point) Cells() func(column string) (cell string, ok bool) {
	cells := make(map[string]string, len(pointKeys))
	for _, k := range pointKeys {
		cells[k.Name], _ = p.Cell(k.Name)
	}
	return func(column string) (string, bool) {
		cell, ok := cells[column]
		return cell, ok
	}
}

// Header returns a released CSV header, extended by each key of a point that is neither in it
// nor omitted. New keys go last, so that they never move a released column.
func Header(released string, omitted ...string) string {
	columns := strings.Split(released, ",")
	for _, k := range pointKeys {
		if !slices.Contains(columns, k.Name) && !slices.Contains(omitted, k.Name) {
			columns = append(columns, k.Name)
		}
	}
	return strings.Join(columns, ",")
}
