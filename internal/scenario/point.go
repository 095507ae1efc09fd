package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/link"
)

// A Point is one combination of a scenario's values.
type Point struct {
	Index int // from 1
	link.Link
	Radio
	Seed uint64
}

// A Setting is a key with one value.
type Setting struct{ Key, Value string }

// Settings returns the values that were chosen for the point.
func (p Point) Settings() []Setting {
	var settings []Setting
	for _, k := range pointKeys {
		if k.AppliesTo(p) {
			settings = append(settings, Setting{k.Name, k.Text(p)})
		}
	}
	return settings
}

// Slug returns the name of the point's files, which does not change when other
// points join the sweep. It is part of the stored format.
func (p Point) Slug() string {
	var parts []string
	for _, k := range pointKeys {
		if k.AppliesTo(p) {
			parts = append(parts, k.slug+k.Text(p))
		}
	}
	return strings.Join(parts, "_")
}

// CurveSlug returns the name of a metric's CCDF file and figure, without an extension.
func (p Point) CurveSlug(metric link.Metric) string { return p.Slug() + "_" + string(metric) }

var slugPattern = regexp.MustCompile(`^(` + strings.Join(modes.choices, "|") + `)_.+_` + findKey("seed").slug + `\d+(_|$)`)

// IsSlug reports whether a name could be that of some point.
func IsSlug(name string) bool { return slugPattern.MatchString(name) }

// String describes the point's link in a line, with its radio in parentheses.
func (p Point) String() string {
	var parts, radio []string
	for _, k := range pointKeys {
		switch text := k.Text(p); {
		case !k.DescribesLink() || !k.AppliesTo(p) && !k.computed || text == k.Default:
		case k.role == ofRadio:
			radio = append(radio, k.Label(p))
		default:
			parts = append(parts, fmt.Sprintf(k.label, shorten(text)))
		}
	}
	if len(radio) == 0 {
		return strings.Join(parts, ", ")
	}
	return fmt.Sprintf("%s (%s)", strings.Join(parts, ", "), strings.Join(radio, ", "))
}

// shorten rounds a fraction to six digits, and leaves other text as it is.
func shorten(text string) string {
	if x, err := strconv.ParseFloat(text, 64); err == nil && strings.Contains(text, ".") {
		return fmt.Sprintf("%.6g", x)
	}
	return text
}

// Cell returns the point's cell in a CSV column, if that is named after one of its keys.
func (p Point) Cell(column string) (cell string, ok bool) {
	i := slices.IndexFunc(pointKeys, func(k *Key) bool { return k.Name == column })
	if i < 0 {
		return "", false
	}
	if k := pointKeys[i]; k.AppliesTo(p) || k.computed {
		return k.Text(p), true
	}
	return "", true
}

// Header returns a CSV header with a column for each key of a point, but for the
// omitted ones. Those that the given header lacks go last, so a new key never
// moves a released column.
func Header(released string, omitted ...string) string {
	columns := strings.Split(released, ",")
	for _, k := range pointKeys {
		if !slices.Contains(columns, k.Name) && !slices.Contains(omitted, k.Name) {
			columns = append(columns, k.Name)
		}
	}
	return strings.Join(columns, ",")
}
