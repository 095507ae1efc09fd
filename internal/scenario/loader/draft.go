package loader

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/sim"
)

// A draft is a scenario that is being read. It holds the text of each key, and the faults and
// warnings so far.
type draft struct {
	use     Use
	file    string // "" for flags alone
	unnamed bool   // the example, modified by flags
	entries map[string]*notation.Entry
	search  *scenario.Search // for design, or nil
	faults  input.Faults
	notes   []string // warnings on how the input was read
	caveats []string // warnings on what the results mean
	// codeCaveats are such warnings about a code file, which its stored rows may not give again.
	codeCaveats []string
}

// Has implements [scenario.Given].
func (d *draft) Has(key string) bool { return d.entries[key] != nil }

// Word implements [scenario.Given].
func (d *draft) Word(key string) string {
	if e := d.entries[key]; e != nil && len(e.Items) > 0 {
		return input.Word(e.Items[0].Text)
	}
	return ""
}

// override puts each flag in place of the file's entry for its key. It also removes the file's
// entries that cannot go with the flag.
func (d *draft) override(flags map[string]string) {
	if d.use == ForTrace {
		delete(d.entries, "packets") // a run's budget would make an endless log
	}
	if d.use.designs() {
		d.chooseSearch(flags)
	}
	d.dropUnused(flags)
	d.dropChannelForCode(flags)
	for name := range flags {
		for _, other := range d.displacedBy(scenario.FindKey(name)) {
			delete(d.entries, other)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		k := scenario.FindKey(name)
		d.entries[name] = notation.ParseFlag(k.Syntax(), "--"+k.Flag(), flags[name], &d.faults)
	}
	if d.search != nil {
		d.prepareSearch()
	}
}

func (d *draft) fillDefaults() {
	for _, k := range scenario.Keys() {
		value := d.use.rules().defaults[k.Name]
		if value == "" && (k.DefaultIf == nil || k.DefaultIf(d)) && (k.GoesWith == "" || d.Has(k.GoesWith)) && d.excluderOf(k) == nil {
			value = k.Default
		}
		if value != "" && !d.Has(k.Name) {
			d.entries[k.Name] = notation.ParseFlag(k.Syntax(), k.Name, value, &d.faults)
			d.entries[k.Name].IsFlag = false
		}
	}
}

// origin names the source of the whole scenario, for a message.
func (d *draft) origin() string {
	if d.file == "" {
		return "the flags"
	}
	return d.file
}

// dropIneffective drops the keys that have no effect, with a warning.
func (d *draft) dropIneffective(s *scenario.Scenario) {
	if s.Depth > 0 && s.Engine != sim.Rare {
		if d.use == ForRun {
			d.notes = append(d.notes, fmt.Sprintf("%s: has no effect unless engine is rare", d.entries["depth"].Where))
		}
		s.Depth = 0
		delete(d.entries, "depth")
	}
}

// cuTime returns the length of a CU in seconds, or nil if it is missing or faulty. A fault is
// reported when the key cu_time itself is read.
func (d *draft) cuTime() *big.Rat {
	if e := d.entries["cu_time"]; e != nil && len(e.Items) > 0 {
		return notation.ParseTime(e.Items[0].Text)
	}
	return nil
}
