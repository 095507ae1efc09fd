package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/shortq/shortq/internal/formula"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// Formulas say which keys of a point follow other keys, as in "period: 10*blocklength; deadline: period". The
// point has the resulting values too, and only those enter its name and its samples.
//
// Several combinations of a sweep can give one point, as 1/sources and 0.1 do with 10 sources. Each
// then has a line.
type Formulas string

const betweenFormulas = "; "

// list returns the formulas of the first line, each with its key.
func (f Formulas) list() []string {
	if line, _, _ := strings.Cut(string(f), "\n"); line != "" {
		return strings.Split(line, betweenFormulas)
	}
	return nil
}

// with returns the first line with another formula for a key, which may be "" for none.
func (f Formulas) with(k *Key, text string) Formulas {
	list := slices.DeleteFunc(f.list(), func(item string) bool { return strings.HasPrefix(item, k.Name+": ") })
	if text != "" {
		list = append(list, k.Name+": "+text)
	}
	return Formulas(strings.Join(list, betweenFormulas))
}

// FormulaAt returns the formula that the key follows at a point, or "".
func (k *Key) FormulaAt(p Point) string {
	for _, item := range p.Formulas.list() {
		if text, found := strings.CutPrefix(item, k.Name+": "); found {
			return text
		}
	}
	return ""
}

// Combinations returns the point once for each combination of the sweep's values that gave it.
func (p Point) Combinations() (all []Point) {
	for line := range strings.SplitSeq(string(p.Formulas), "\n") {
		p.Formulas = Formulas(line)
		all = append(all, p)
	}
	return all
}

// MergeRepeats keeps one of the points that have the same values, since they would share their files.
func (s *Sweep) MergeRepeats() {
	kept, first := s.Points[:0], map[Point]int{}
	for _, p := range s.Points {
		values := p
		values.Index, values.Formulas = 0, ""
		if i, repeats := first[values]; repeats {
			kept[i].Formulas += "\n" + p.Formulas
			continue
		}
		first[values], p.Index = len(kept), len(kept)+1
		kept = append(kept, p)
	}
	s.Points = kept
}

var parsed sync.Map // formulas by their text

// parsedAt returns nil if the key follows no formula at the point.
func (k *Key) parsedAt(p Point) *formula.Formula {
	text := k.FormulaAt(p)
	if text == "" {
		return nil
	}
	if f, known := parsed.Load(text); known {
		return f.(*formula.Formula)
	}
	f, err := formula.ParseExpression(k.Name, text, Variables())
	if err != nil {
		return nil // a newer shortq stored it, and the point has its value all the same
	}
	parsed.Store(text, f)
	return f
}

// Uses returns the keys in the key's formula at a point.
func (k *Key) Uses(p Point) (keys []*Key) {
	if f := k.parsedAt(p); f != nil {
		for _, name := range f.Uses() {
			keys = append(keys, FindKey(name))
		}
	}
	return keys
}

// Evaluate returns the value of the key's formula at a point, given the values of the keys that it uses.
func (k *Key) Evaluate(p Point, valueOf func(key string) (float64, error)) (float64, error) {
	return notation.Evaluate(k.parsedAt(p), valueOf)
}

// Follows reports whether the key's value at a point is worked out from another key, by way of at least one formula.
func (k *Key) Follows(other *Key, p Point) bool {
	reached := k.Uses(p)
	for i := 0; i < len(reached); i++ {
		for _, next := range append(reached[i].Uses(p), reached[i].computedFrom(p)...) {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	return slices.Contains(reached, other)
}

// computedFrom returns the keys from which a bound or a code file sets the key at a point.
func (k *Key) computedFrom(p Point) []*Key {
	if k.inCode != measured || !p.setsErrorProb() && p.CodeFile == "" {
		return nil
	}
	return boundArguments()
}

func boundArguments() []*Key {
	return slices.DeleteFunc(slices.Clone(pointKeys), func(k *Key) bool { return !k.BoundArgument })
}

// WithoutFollowers returns the point with no value for the keys that follow others.
func (p Point) WithoutFollowers() Point {
	for _, k := range pointKeys {
		if k.FormulaAt(p) != "" {
			k.field.point.copy(&p, &Point{})
		}
	}
	return p
}

// ErrFraction says that a formula gives a fraction for a key of whole numbers.
var ErrFraction = errors.New("not a whole number")

// follow gives each key that has a formula its value.
func (m *Mover) follow(p *Point) error {
	if p.Formulas == "" {
		return nil
	}
	f := follower{Mover: m, point: p}
	for _, k := range pointKeys {
		if err := f.resolve(k); err != nil {
			return err
		}
	}
	return nil
}

// A follower works out the formulas of one point, each after those that it uses.
type follower struct {
	*Mover
	point      *Point
	done, path []*Key
}

// A FormulaError is the fault of one key's formula at a point.
type FormulaError struct {
	Key  *Key
	Text string
	err  error
}

func (e *FormulaError) Error() string { return e.Key.Name + ": " + e.Text }
func (e *FormulaError) Unwrap() error { return e.err }

func (f *follower) resolve(k *Key) error {
	own := k.parsedAt(*f.point)
	if own == nil || slices.Contains(f.done, k) {
		return nil
	}
	if start := slices.Index(f.path, k); start >= 0 {
		var names []string
		for _, on := range append(f.path[start:], k) {
			names = append(names, on.Name)
		}
		return f.refuse(k, fmt.Errorf("depends on itself (%s); give one of those keys a number", strings.Join(names, " → ")))
	}
	f.path = append(f.path, k)
	value, err := notation.Evaluate(own, f.valueOf)
	f.path = f.path[:len(f.path)-1]
	if _, isOfOther := errors.AsType[*FormulaError](err); isOfOther {
		return err
	}
	isCertain := k.inCode == measured && value == 1 && f.point.RetryErrorProbs == link.Probs{}
	switch allowed := k.Allowed(); {
	case err != nil:
	case value < allowed.From || value > k.Numbers().To && value != allowed.To || isCertain:
		err = fmt.Errorf("is %.12g, which is out of range; want %s", value, k.Want())
	case k.IsWhole() && value != math.Round(value):
		err = fmt.Errorf("is %.12g, %w; round it with floor or ceil", value, ErrFraction)
	default:
		*f.point, err = k.With(*f.point, value)
	}
	if f.done = append(f.done, k); err != nil {
		return f.refuse(k, err)
	}
	return nil
}

func (f *follower) valueOf(name string) (float64, error) {
	k := FindKey(name)
	for _, needed := range append(k.computedFrom(*f.point), k) {
		if err := f.resolve(needed); err != nil {
			return 0, err
		}
	}
	if k.inCode == measured && f.point.setsErrorProb() {
		first := *f.point
		first.HARQ = "" // which may need keys that have no value yet, and leaves the first attempt as it is
		probs, err := f.errorProbs(codingOf(first))
		if err != nil {
			return 0, fmt.Errorf("needs %s: %w", name, err)
		}
		return probs[0], nil
	}
	value, err := k.InFormula(*f.point)
	if err != nil {
		return 0, fmt.Errorf("has no value: %w", err)
	}
	return value, nil
}

// refuse names the point by the values that the key's formula depends on.
func (f *follower) refuse(k *Key, err error) error {
	var settings []string
	for _, other := range pointKeys {
		if k.Follows(other, *f.point) && other.FormulaAt(*f.point) == "" && other.computedFrom(*f.point) == nil {
			settings = append(settings, other.Name+" "+shorten(other.Text(*f.point)))
		}
	}
	text := fmt.Sprintf("%s %v", input.Quote(k.FormulaAt(*f.point)), err)
	if len(settings) > 0 {
		text = "at " + strings.Join(settings, " with ") + ", " + text
	}
	return &FormulaError{k, text, err}
}
