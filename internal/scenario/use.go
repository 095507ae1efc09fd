package scenario

import (
	"slices"

	"github.com/shortq/shortq/sim"
)

// Use is what a scenario is read for, which decides the keys that it needs.
type Use int

// The uses, about one for each command that takes a scenario.
const (
	ForRun Use = iota
	ForExact
	ForTrace
	ForDesign
	ForAWGN
	ForSNR // design, solving for the SNR
)

// useRules are the ways in which a use departs from the table of keys.
type useRules struct {
	// unknown is the key that design can solve for, and is "" for the other commands.
	unknown string
	// defaults take the place of the keys' own defaults.
	defaults map[string]string
	// exempt lists the keys whose relations to other keys are not checked.
	exempt []string
	// unused lists the keys that the command has no place for, and whyUnused says why.
	unused    []string
	whyUnused string
}

var uses = map[Use]useRules{
	ForTrace: {defaults: map[string]string{"packets": "10"}},
	ForDesign: {
		unknown:  "arrival_prob",
		defaults: map[string]string{"metric": "delay"},
		// design can find the arrival probability, and takes info_bits alone for a throughput.
		exempt: []string{"arrival_prob", "info_bits"},
	},
	ForSNR: {
		unknown:  "snr_db",
		defaults: map[string]string{"metric": "delay", "snr_db": "50"}, // until design has found the SNR
		unused:   []string{"snr_db", "error_prob"}, whyUnused: "--solve snr_db, which finds it",
	},
	ForAWGN: {
		unused: []string{"harq", "code_file", "code_table"}, whyUnused: "this command, which prints the bounds for one attempt",
	},
}

// SolvingFor returns the use in which design solves for a key, and whether it can do so.
func SolvingFor(key string) (use Use, ok bool) {
	for use, rules := range uses {
		if use.designs() && rules.unknown == key {
			return use, true
		}
	}
	return 0, false
}

func (u Use) designs() bool { return uses[u].unknown != "" }

func (u Use) exempts(k *Key) bool { return slices.Contains(uses[u].exempt, k.Name) }

// check applies the rules that involve more than one key, and drops the values
// that would only repeat a command's rows.
func (d *draft) check(s *Scenario) {
	if d.use == ForAWGN {
		d.checkAWGN(s)
	} else {
		d.checkRelations()
	}
	d.checkRadio(s)
	d.checkCertainErrors(s)
	if d.use.designs() {
		d.checkDesign(s)
	}
	if d.use == ForRun {
		d.checkRun(s)
	} else {
		s.keepFirst(func(k *Key) bool { return !k.DescribesLink() })
	}
	if !d.Has("code_file") {
		d.checkSize(s)
	}
}

func (d *draft) checkSize(s *Scenario) {
	if count := s.pointCount(); count > maxPoints {
		d.faults.Addf("%s: the sweep has %.6g points, and a run may have at most %d", d.origin(), count, maxPoints)
	}
}

// dropUnused takes from a file the keys that the use finds for itself, or has no place
// for. As flags they are mistakes, and are taken from those too.
func (d *draft) dropUnused(flags map[string]string) {
	for _, name := range uses[d.use].unused {
		delete(d.entries, name)
		if _, given := flags[name]; given {
			delete(flags, name)
			d.faults.Addf("--%s: cannot go with %s", findKey(name).Flag(), uses[d.use].whyUnused)
		}
	}
}

// checkCertainErrors allows a first attempt that always fails only if a later one need not.
func (d *draft) checkCertainErrors(s *Scenario) {
	if !d.Has("retry_error_probs") && slices.ContainsFunc(s.Values("error_prob"), func(p Point) bool { return p.ErrorProb == 1 }) {
		d.faults.Addf("%s: \"1\" is out of range; want at least 0 and below 1, unless retry_error_probs is given", d.entries["error_prob"].where)
	}
}

func (d *draft) checkRun(s *Scenario) {
	e := d.entries["thresholds"]
	none := e == nil || !e.broken && len(e.items) == 0
	if none && s.Precision > 0 && s.Engine != sim.Rare {
		d.faults.Addf("%s: needs thresholds, at which it is measured", d.entries["precision"].where)
	}
}

func (d *draft) checkAWGN(s *Scenario) {
	for _, name := range []string{"blocklength", "snr_db", "info_bits"} {
		d.require(name)
	}
	s.keepFirst(func(k *Key) bool { return !k.BoundArgument }) // any other key would only repeat the rows
}

func (d *draft) checkDesign(s *Scenario) {
	d.require("thresholds")
	if d.Has("thresholds") && len(s.Thresholds) != 1 && d.faults.Count() == 0 {
		d.faults.Addf("%s: has %d values; design takes one, which --thresholds can give", d.entries["thresholds"].where, len(s.Thresholds))
	}
	if d.use == ForSNR {
		d.require("target")
		return
	}
	if d.Has("period") {
		return // there is no arrival probability to find
	}
	if !d.Has("arrival_prob") {
		d.require("target", []string{"arrival_prob"})
	} else if d.entries["arrival_prob"].isFlag {
		d.conflict("target", "arrival_prob", "design finds the one from the other")
	}
	if d.Has("target") {
		s.setValues(findKey("arrival_prob"), nil)
	}
}
