package loader

import (
	"slices"

	"github.com/shortq/shortq/internal/scenario"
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

func (u Use) exempts(k *scenario.Key) bool { return slices.Contains(uses[u].exempt, k.Name) }

// dropUnused removes the keys that the command finds for itself, or has no place for. A file
// may have them, since it serves several commands. A flag for one is a fault.
func (d *draft) dropUnused(flags map[string]string) {
	for _, name := range uses[d.use].unused {
		delete(d.entries, name)
		if _, given := flags[name]; given {
			delete(flags, name)
			d.faults.Addf("--%s: cannot go with %s", scenario.FindKey(name).Flag(), uses[d.use].whyUnused)
		}
	}
}
