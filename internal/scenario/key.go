package scenario

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/link"
)

// A Key is a setting of a scenario, which is also a flag. keys.go has them all.
type Key struct {
	Name, Help string
	// Default is read as a flag would be, unless defaultIf says otherwise.
	Default   string
	defaultIf func(*draft) bool
	aliases   []string // what the literature calls it, for suggestions

	field field // where its value goes, and the rule for that
	// list says that it takes a list or a range. For a key of a point, the run then
	// covers every combination.
	list   bool
	timing timing
	// limit says that its zero value means no limit, and is written as none.
	limit bool

	// How it goes with other keys.
	required  bool     // unless another stands instead of it
	insteadOf string   // a key that it replaces, and may not be given with
	advice    string   // on giving both, or on lacking one that it needs
	needs     []string // keys that must be given with it
	goesWith  string   // a key without which it means nothing
	// ownLink says that its flag describes the user's own link. Other flags, with no
	// scenario, modify the example.
	ownLink bool

	// The rest is for the keys of a point, each of which is a column of the results.
	role role
	// applies says whether a point has a value for it. By default that is so if the
	// value is not zero, which keeps a new key out of the names of stored files.
	applies func(Point) bool
	// computed, if not nil, says whether other keys set it at a point. It is shown there too.
	computed func(Point) bool
	// alwaysShown says that its zero value is one like any other, and fills its cell.
	alwaysShown bool
	slug        string // comes before the value in file names
	// unnamed keeps it out of file names, because other keys say all that it changes.
	unnamed bool
	label   string // has %s for the value, in text
	legend  string // likewise in figures, in ASCII
	// Axis is its label as a figure's x axis, or "" if it cannot be one.
	Axis string
	// Linear keeps that axis linear, as for a value in dB.
	Linear bool
	// numeric says that it is a number although it has no Axis.
	numeric bool
	// Variables are its short names in a formula of the user's, the usual one first.
	Variables []string
}

// A role is what a point's key does. In a sweep, keys of the later roles vary faster.
type role int

const (
	ofLink  role = iota
	ofRadio      // sets the error probability
	// ofCoding is the blocklength, along which design and the figures look first.
	ofCoding
	repeats // simulates the same link again
)

// Keys returns every key, in the order of files, flags and columns.
func Keys() []*Key { return keys }

// PointKeys returns the keys that have a value at each point.
func PointKeys() []*Key { return pointKeys }

var pointKeys = slices.DeleteFunc(slices.Clone(keys), func(k *Key) bool { return k.field.point == nil })

func findKey(name string) *Key {
	if i := slices.IndexFunc(keys, func(k *Key) bool { return k.Name == name }); i >= 0 {
		return keys[i]
	}
	return nil
}

// Flag returns the name of the key's flag.
func (k *Key) Flag() string { return strings.ReplaceAll(k.Name, "_", "-") }

// Choices returns the words that the key takes, if it takes words.
func (k *Key) Choices() []string { return k.field.choices }

// DescribesLink reports a key that a closed form may depend on.
func (k *Key) DescribesLink() bool { return k.field.point != nil && k.role != repeats }

// ShapesLink reports a key that the simulation itself depends on. Others only say where
// an error probability or a time came from.
func (k *Key) ShapesLink() bool {
	return k.DescribesLink() && k.role != ofRadio && !k.unnamed && k.Name != "bad_share"
}

// IsOptional reports a key that some points of a sweep may lack.
func (k *Key) IsOptional() bool { return !k.required && k.Name != "mode" }

// Want returns the values that the key allows, in words.
func (k *Key) Want() string { return k.field.want }

// IsNumeric reports a key of the link that is a number, and so a variable of formulas.
func (k *Key) IsNumeric() bool { return k.Axis != "" || k.numeric }

// AppliesTo reports whether a value was chosen for the key at a point.
func (k *Key) AppliesTo(p Point) bool {
	if k.applies != nil {
		return k.applies(p)
	}
	return !k.field.point.isZero(&p)
}

// isShownAt reports a value that was chosen or computed.
func (k *Key) isShownAt(p Point) bool { return k.AppliesTo(p) || k.computed != nil && k.computed(p) }

// Text returns the key's value at a point, as it would be typed.
func (k *Key) Text(p Point) string {
	if k.limit && k.field.point.isZero(&p) {
		return noLimit
	}
	return k.field.point.text(&p)
}

// Number returns the value of a numeric key at a point, which is +Inf for no limit.
func (k *Key) Number(p Point) float64 {
	if k.Text(p) == noLimit {
		return math.Inf(1)
	}
	value, _ := strconv.ParseFloat(k.Text(p), 64)
	return value
}

// Label names the key's value at a point, in text.
func (k *Key) Label(p Point) string {
	return fmt.Sprintf(k.label, k.timeOrText(p))
}

func (k *Key) timeOrText(p Point) string {
	switch {
	case k.Name == "cu_time":
		return p.CUTime.Of(1)
	case k.InCUs() && p.CUTime > 0 && k.Text(p) != noLimit && k.role != ofCoding:
		return p.CUTime.Of(k.Number(p))
	}
	return k.Text(p)
}

// InCUs reports a key that is a length of time.
func (k *Key) InCUs() bool { return k.timing != untimed }

// Legend is Label for figures. It is "" for a value that follows from other keys, or that
// means nothing at the point.
func (k *Key) Legend(p Point) string {
	switch {
	case !k.HasValue(p), k.Name == "buffer" && p.Policy == link.Preempt, k.role != ofRadio && k.computed != nil && k.computed(p):
		return ""
	case k.limit && k.Text(p) == noLimit:
		return fmt.Sprintf(k.legend, "unlimited") // "buffer none" would read as no buffer
	}
	return fmt.Sprintf(k.legend, k.timeOrText(p))
}

// NearestName returns the name, of a key or a flag, that a word probably stands for, or "".
func NearestName(word string, names []string) string {
	for _, k := range keys {
		if slices.Contains(k.aliases, word) && slices.Contains(names, k.Name) {
			return k.Name
		}
	}
	return input.Nearest(word, names)
}

// commandFlags are settings of a command that people try as keys.
var commandFlags = []string{"out", "workers", "plots", "shard", "shards", "fresh", "quiet"}

// suggestKey returns advice on an unknown key, and the key that it probably stands for, or "".
func suggestKey(word string) (advice, meant string) {
	if slices.Contains(commandFlags, word) {
		return "give it on the command line, as --" + word, ""
	}
	if advice := Translation(word); advice != "" {
		return advice, ""
	}
	var names []string
	for _, k := range keys {
		names = append(names, k.Name)
	}
	if meant = NearestName(word, names); meant != "" {
		return fmt.Sprintf("did you mean %s?", meant), meant
	}
	return "the keys are " + strings.Join(names, ", "), ""
}
