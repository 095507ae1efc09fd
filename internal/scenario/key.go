package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// A Key is a setting of a scenario, which is also a flag. keys.go has the table of all keys.
//
// Code that treats some keys differently from others asks for a property here, and does
// not compare names. A new key then needs only its row in the table.
type Key struct {
	Name, Help string
	// Default is the value of a key that is not given, written as for its flag.
	Default string
	// DefaultIf, if not nil, says whether the default applies beside the other keys given.
	DefaultIf func(Given) bool
	aliases   []string // what the literature calls the key, for suggestions

	// How its value is written.

	field field // where the value goes, and which values are allowed
	// List says that the key takes a list or a range. For a key of a point, the run then
	// covers every combination with the other keys' values.
	List bool
	// vector says that the whole list is one value, and so is not swept.
	vector bool
	// perSource says that such a list has one value for each source.
	perSource bool
	// takesPairs says that the items of the list are of the form name=value.
	takesPairs bool
	// mayBeEmpty says that a list with no items is allowed.
	mayBeEmpty bool
	// timing is set for a key that counts CUs, and says how a time is rounded to them.
	timing notation.Timing
	// rate is set for a key of the traffic, and says how it follows from packets per second.
	rate notation.Rate
	// InSeconds says that the value is a time in seconds, which is typed with a unit.
	InSeconds bool
	// limit says that the zero value means no limit, and is written as none.
	limit bool
	// Generated says that shortq writes the key into a stored scenario, from the key that
	// it goes with. Users need not know it, so the help leaves it out.
	Generated bool

	// How it goes with other keys.

	Required  bool     // it must be given, unless another key is given instead of it
	InsteadOf string   // a key that it replaces, and may not be given with
	Needs     []string // keys that must be given with it
	Advice    string   // ends the message on a breach of InsteadOf or Needs
	GoesWith  string   // a key without which it means nothing
	// Excludes lists further keys that may not be given with it, and WhyExcluded says why.
	Excludes    []string
	WhyExcluded string
	// Schedulers, if not nil, are the only ones that use the key. The points of any other do not have it.
	Schedulers []link.Scheduler
	// OwnLink says that its flag describes a link of the user's own. Without such a flag
	// or a scenario file, flags modify the built-in example.
	OwnLink bool
	// changesTallies marks a key of the whole run that changes what the tallies hold.
	changesTallies bool

	// The rest is for the keys of a point, each of which is a column of the results.

	role role
	// SelectsModel says that the key chooses among variants of the model. Every point has
	// a value for it, a run compares several by default, and a curve's name begins with it.
	SelectsModel bool
	// IsViewpoint says that the key only chooses what is counted. No value of it is a better link than another.
	IsViewpoint bool
	// SetsTraffic says that the key sets how often packets arrive.
	SetsTraffic bool
	// moreHelps says that a larger value makes the link easier, so that design seeks the least
	// that will do. A limit implies this. For any other key design seeks the largest value.
	moreHelps bool
	// BoundArgument says that a channel's bounds on the error probability of one attempt
	// are functions of the key.
	BoundArgument bool
	// inCode says which part the key plays in a code file.
	inCode codePart
	// indirect says that the key only serves to work out the values of other keys, so that
	// the simulation never reads it. The role ofRadio implies this.
	indirect bool
	// applies says whether a value was chosen for the key at a point. If it is nil, any value
	// but zero counts as chosen, which keeps a new key out of the names of stored files.
	applies func(Point) bool
	// computed, if not nil, says whether other keys set the value at a point. A computed
	// value is shown in the results too.
	computed func(Point) bool
	// overridden, if not nil, says whether another key makes this one meaningless at a point.
	overridden func(Point) bool
	// alwaysShown says that zero is a value like any other, and so is written in its cell.
	alwaysShown bool
	slug        string // comes before the value in file names
	// unnamed keeps the key out of file names, because other keys say all that it changes.
	unnamed bool
	label   string // names the value in text, with %s for the value
	legend  string // likewise in figures, in ASCII
	absence string // names a line that lacks the key, if "no" and its name cannot
	unit    string // follows the value in text and in figures, if the label cannot hold it
	noun    string // stands for the key in a sentence, if its name cannot
	// Axis is the key's label as a figure's x axis, or "" if it cannot be an axis.
	Axis string
	// InDecibels says that the value is in dB, so that its axis is linear.
	InDecibels bool
	// numeric says that the key is a number although it has no Axis.
	numeric bool
	// Variables are the key's short names in a user's formula, with the usual name first.
	Variables []string
	// YieldsName says that users' formulas and tables could use the key's name for their own ends before it
	// was a key, and still may. Every new key needs this.
	YieldsName bool
	// variable, if not nil, gives the key's value in a formula, in place of [Key.Number].
	variable func(*Key, Point) (float64, error)
}

// Given is what the user has written, before it is checked. A default may depend on it.
type Given interface {
	// Has reports whether a key is given.
	Has(key string) bool
	// Word returns a key's first value as a keyword, or "" if the key is not given.
	Word(key string) string
}

// A codePart is the part that a key plays in a code file, which is a table of the measured
// error rates of a real code.
type codePart int

const (
	notInCode codePart = iota
	// choosesRow marks a key that takes its values from the file's rows. If it is given
	// beside the file, it chooses among the rows.
	choosesRow
	// measured marks the key whose value the file reports for each row.
	measured
)

// A role is what a key of a point does. In a sweep, the keys of later roles vary faster.
type role int

const (
	ofLink  role = iota // is a setting of the queue or the protocol
	ofRadio             // sets the error probability
	// ofCoding is the role of the blocklength. design searches along it, and figures prefer
	// it as their x axis.
	ofCoding
	replicates // simulates the same link again
)

// Keys returns every key, in the order of files, flags and columns.
func Keys() []*Key { return keys }

// PointKeys returns the keys that have a value at each point.
func PointKeys() []*Key { return pointKeys }

var pointKeys = slices.DeleteFunc(slices.Clone(keys), func(k *Key) bool { return k.field.point == nil })

// sweepOrder has the keys of a point, from the slowest to vary in a sweep to the fastest.
var sweepOrder = slices.SortedStableFunc(slices.Values(pointKeys), func(a, b *Key) int { return cmp.Compare(a.role, b.role) })

// Flag returns the name of the key's flag.
func (k *Key) Flag() string { return strings.ReplaceAll(k.Name, "_", "-") }

// Noun returns the words for the key after "the largest" or "the best".
func (k *Key) Noun() string { return cmp.Or(k.noun, k.Name) }

// Choices returns the words that the key takes, if it takes words.
func (k *Key) Choices() []string { return k.field.choices }

// DescribesLink reports whether an exact value may depend on the key. That is so for every key
// of a point but the seed.
func (k *Key) DescribesLink() bool { return k.field.point != nil && k.role != replicates }

// ShapesLink reports whether the simulation itself reads the key. The other keys of a link
// only say where an error probability or a time came from.
func (k *Key) ShapesLink() bool {
	return k.DescribesLink() && k.role != ofRadio && !k.indirect
}

// IsOptional reports whether some points of a sweep may lack the key.
func (k *Key) IsOptional() bool { return !k.Required && !k.SelectsModel }

// IsDesignAxis reports the key that design searches along for the best link, which is
// the blocklength.
func (k *Key) IsDesignAxis() bool { return k.role == ofCoding }

// ChangesTallies reports whether runs that differ in the key store different tallies.
func (k *Key) ChangesTallies() bool { return k.field.point != nil && !k.unnamed || k.changesTallies }

// ChoosesCodeRow reports a key that takes its values from the rows of a code file, if
// there is one.
func (k *Key) ChoosesCodeRow() bool { return k.inCode == choosesRow }

// IsMeasured reports whether the key's value at a point is a measurement from a code file.
func (k *Key) IsMeasured(p Point) bool { return k.inCode == measured && p.IsCodeRow() }

// IsOverridden reports whether another key makes this one meaningless at a point.
func (k *Key) IsOverridden(p Point) bool { return k.overridden != nil && k.overridden(p) }

// Want returns the values that the key allows, in words.
func (k *Key) Want() string { return k.field.want }

// IsNumeric reports whether the key is a number that describes the link, and so is a variable
// of formulas.
func (k *Key) IsNumeric() bool { return k.Axis != "" || k.numeric }

// AppliesTo reports whether a value was chosen for the key at a point.
func (k *Key) AppliesTo(p Point) bool {
	if k.applies != nil {
		return k.applies(p)
	}
	return !k.field.point.isZero(&p)
}

// isShownAt reports whether the key's value at a point was either chosen or computed.
func (k *Key) isShownAt(p Point) bool { return k.AppliesTo(p) || k.computed != nil && k.computed(p) }

// Text returns the key's value at a point, as it would be typed.
func (k *Key) Text(p Point) string {
	if k.limit && k.field.point.isZero(&p) {
		return noLimit
	}
	return k.field.point.text(&p)
}

// Number returns the value of a numeric key at a point, which is +Inf for no limit or for all sources.
func (k *Key) Number(p Point) float64 {
	if text := k.Text(p); text == noLimit || text == allSources {
		return math.Inf(1)
	}
	value, _ := strconv.ParseFloat(k.Text(p), 64)
	return value
}

// InFormula returns the value that a numeric key has as a variable of a formula. A key that
// is not set is 0, or +Inf if it is a limit. Where that would mislead, the key's row in the
// table gives another value or an error.
func (k *Key) InFormula(p Point) (float64, error) {
	switch {
	case k.IsOverridden(p):
		return 0, nil
	case k.variable != nil:
		return k.variable(k, p)
	}
	return k.Number(p), nil
}

// onlyIfChosen is the variable of a key for which zero does not mean "not set".
func onlyIfChosen(k *Key, p Point) (float64, error) {
	if !k.AppliesTo(p) {
		return 0, fmt.Errorf("%s has no value there", k.Name)
	}
	return k.Number(p), nil
}

// IsRate reports whether the key is a rate of packets per CU.
func (k *Key) IsRate() bool { return k.rate == notation.PerCU && !k.vector }

// InCUs reports whether the key is a length of time that is counted in CUs.
func (k *Key) InCUs() bool { return k.timing != notation.Untimed }

// HasValue reports whether the key means anything at a point. "No limit" counts as a value.
func (k *Key) HasValue(p Point) bool { return k.isShownAt(p) || k.alwaysShown || k.limit }

// Value returns the key's Text at a point, or "" if it has no value there.
func (k *Key) Value(p Point) string {
	if k.HasValue(p) {
		return k.Text(p)
	}
	return ""
}

// Unset returns the [Key.Value] that an empty CSV cell stands for.
func (k *Key) Unset() string { return k.Value(Point{}) }
