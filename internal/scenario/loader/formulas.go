package loader

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// A single value of a key of a point may follow any other key, and is worked out at each point. A formula
// anywhere else, such as a threshold or the end of a range, is worked out here, once.

// A reading converts the entries of a draft, each after those that its formulas use.
type reading struct {
	*draft
	scenario *scenario.Scenario
	begun    map[*scenario.Key]bool
	waiting  []*scenario.Key // for the values of other keys
}

// read converts the entries into the values of a scenario.
func (d *draft) read(s *scenario.Scenario) {
	r := reading{draft: d, scenario: s, begun: map[*scenario.Key]bool{}}
	for _, k := range scenario.Keys() {
		r.readKey(k)
	}
	slices.Sort(s.Thresholds)
}

func (r *reading) readKey(k *scenario.Key) {
	e := r.entries[k.Name]
	if e == nil || e.Broken || r.begun[k] {
		return
	}
	if r.begun[k] = true; !k.List && e.IsListOrRange() {
		r.faults.Addf("%s: takes one value, not a list or a range; want %s", e.Where, k.Want())
		return
	}
	r.waiting = append(r.waiting, k)
	k.Read(r.scenario, notation.Reader{Entry: e, Syntax: k.Syntax(), CUTime: r.cuTime(), Faults: &r.faults, Warnings: &r.notes, SoleValue: r.soleValue})
	r.waiting = r.waiting[:len(r.waiting)-1]
}

// soleValue returns the value that a key has at every point.
func (r *reading) soleValue(name string) (float64, error) {
	k := scenario.FindKey(name)
	if slices.Contains(r.waiting, k) {
		return 0, errors.New("depends on itself, by way of " + name)
	}
	r.readKey(k)
	switch values := r.scenario.Values(name); {
	case !r.Has(name):
		return 0, fmt.Errorf("uses %s, which is not given", name)
	case len(values) != 1 || r.search != nil && r.search.Key == k:
		return 0, fmt.Errorf("uses %s, which has several values, in a place that takes the same numbers at every point; "+
			"only a key of a point can follow it, with a list of formulas, or a range of multiples that has a step or points and its numbers first, such as 2*n:8*n:2*n", name)
	case k.FormulaAt(values[0]) != "":
		r.waiting = append(r.waiting, k)
		defer func() { r.waiting = r.waiting[:len(r.waiting)-1] }()
		return k.Evaluate(values[0], r.soleValue)
	default:
		return k.InFormula(values[0])
	}
}

// checkFormulas refuses a formula that uses a key which is not given. Its default is seldom what was meant.
func (d *draft) checkFormulas(s *scenario.Scenario) {
	hasValue := func(k *scenario.Key) bool {
		return d.Has(k.Name) || k.ChoosesCodeRow() && d.Has("code_file") || k.Name == "error_prob" && (d.Has("snr_db") || d.Has("code_file"))
	}
	for _, k := range scenario.PointKeys() {
		for _, p := range s.Values(k.Name) {
			uses := k.Uses(p)
			switch i := slices.IndexFunc(uses, func(used *scenario.Key) bool { return !hasValue(used) }); {
			case i >= 0:
				d.faults.Addf("%s: %q uses %s, which is not given", d.entries[k.Name].Where, k.FormulaAt(p), uses[i].Name)
			case uses != nil && k.ChoosesCodeRow() && d.Has("code_file"):
				d.faults.Addf("%s: chooses among the rows of the code file, and so cannot follow other keys", d.entries[k.Name].Where)
			case uses != nil && d.search != nil && d.search.Key == k:
				d.faults.Addf("%s: %s needs a range of numbers, which cannot follow other keys", d.entries[k.Name].Where, d.search.Flag())
			}
		}
	}
}
