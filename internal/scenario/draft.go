package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/sim"
)

// A draft is a scenario on its way from text to values.
type draft struct {
	use     Use
	file    string // "" for flags alone
	unnamed bool   // the example, modified by flags
	entries map[string]*entry
	faults  input.Faults
	notes   []string // warnings on how the input was read
	caveats []string // and on what the results mean
}

// Has implements [Given].
func (d *draft) Has(key string) bool { return d.entries[key] != nil }

// Word implements [Given].
func (d *draft) Word(key string) string {
	if e := d.entries[key]; e != nil && len(e.items) > 0 {
		return input.Word(e.items[0].text)
	}
	return ""
}

// override puts flags in place of the file's keys, and of the keys that they
// are an alternative to.
func (d *draft) override(flags map[string]string) {
	if d.use == ForTrace {
		delete(d.entries, "packets") // a run's budget would make an endless log
	}
	if _, given := flags["arrival_prob"]; given && d.use == ForDesign {
		delete(d.entries, "target") // design finds the one from the other
	}
	d.dropUnused(flags)
	for name := range flags {
		for _, other := range d.displacedBy(findKey(name)) {
			delete(d.entries, other)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		if k, value := findKey(name), flags[name]; k.List && strings.HasPrefix(strings.TrimLeft(value, "[ "), "{") {
			d.entries[name] = flowEntry(k, value, &d.faults)
		} else {
			d.entries[name] = flagEntry(k, "--"+k.Flag(), value)
		}
	}
}

func (d *draft) fillDefaults() {
	for _, k := range keys {
		value := uses[d.use].defaults[k.Name]
		if value == "" && (k.DefaultIf == nil || k.DefaultIf(d)) && (k.GoesWith == "" || d.Has(k.GoesWith)) && d.excluderOf(k) == nil {
			value = k.Default
		}
		if value != "" && !d.Has(k.Name) {
			d.entries[k.Name] = flagEntry(k, k.Name, value)
			d.entries[k.Name].isFlag = false
		}
	}
}

// read converts the entries into a scenario.
func (d *draft) read(s *Scenario) {
	for _, k := range keys {
		switch e := d.entries[k.Name]; {
		case e == nil || e.broken:
		case !k.List && (len(e.items) > 1 || e.items[0].span != nil):
			d.faults.Addf("%s: takes one value, not a list or a range; want %s", e.where, k.field.want)
		default:
			k.field.read(s, values{entry: e, key: k, faults: &d.faults, notes: &d.notes, cuTime: d.cuTime()})
		}
	}
	slices.Sort(s.Thresholds)
}

func (d *draft) origin() string {
	if d.file == "" {
		return "the flags"
	}
	return d.file
}

// settle drops the keys that have no effect, with a warning.
func (d *draft) settle(s *Scenario) {
	if s.Depth > 0 && s.Engine != sim.Rare {
		if d.use == ForRun {
			d.notes = append(d.notes, fmt.Sprintf("%s: has no effect unless engine is rare", d.entries["depth"].where))
		}
		s.Depth = 0
		delete(d.entries, "depth")
	}
}

// checkStable refuses a sweep in which no point has a steady state.
func (d *draft) checkStable(sweep *Sweep) error {
	if d.use == ForAWGN || d.use.designs() && d.Has("target") || len(sweep.StablePoints()) > 0 {
		return nil
	}
	lightest := sweep.Points[0]
	for _, p := range sweep.Points {
		if p.Load() < lightest.Load() {
			lightest = p
		}
	}
	which := ""
	if slices.ContainsFunc(sweep.Scenario.Swept(), func(k *Key) bool { return k.DescribesLink() && !k.SelectsModel }) {
		which = "no point is stable; at best, "
	}
	where := d.origin()
	for _, k := range keys {
		if k.SetsTraffic && d.Has(k.Name) && lightest.Deadline == 0 && lightest.MaxAttempts == 0 {
			where = d.entries[k.Name].where
		}
	}
	return input.Errorf("%s: %s%s", where, which, lightest.Instability())
}
