package loader

import (
	"slices"

	"github.com/shortq/shortq/internal/scenario"
)

// Use is what a scenario is read for, which decides the keys that it needs.
type Use struct {
	command string
	// For design, key is the key that the user has named, or nil. minimizes tells --minimize from --solve.
	key       *scenario.Key
	minimizes bool
}

// The uses, one for each command that takes a scenario.
var (
	ForRun    = Use{command: "run"}
	ForExact  = Use{command: "exact"}
	ForTrace  = Use{command: "trace"}
	ForDesign = Use{command: "design"}
	ForAWGN   = Use{command: "awgn"}
)

// Solving returns the use in which design finds the values of a key that meet the target.
func Solving(k *scenario.Key) Use { return Use{command: ForDesign.command, key: k} }

// Minimizing returns the use in which design finds the best value of a key within a range.
func Minimizing(k *scenario.Key) Use { return Use{command: ForDesign.command, key: k, minimizes: true} }

// useRules are the ways in which a command departs from the table of keys.
type useRules struct {
	// defaults take the place of the keys' own defaults.
	defaults map[string]string
	// exempt lists the keys whose relations to other keys are not checked.
	exempt []string
	// unused lists the keys that the command has no place for, and whyUnused says why.
	unused    []string
	whyUnused string
}

var rulesByCommand = map[string]useRules{
	ForTrace.command: {defaults: map[string]string{"packets": "10"}},
	ForDesign.command: {
		defaults: map[string]string{"metric": "delay"},
		exempt:   []string{"info_bits"}, // which alone gives a throughput
	},
	ForAWGN.command: {
		unused: []string{"harq", "code_file", "code_table", "code_where", "doppler"}, whyUnused: "this command, which prints the bounds for one attempt",
	},
}

func (u Use) rules() useRules { return rulesByCommand[u.command] }

func (u Use) designs() bool { return u.command == ForDesign.command }

func (u Use) exempts(k *scenario.Key) bool {
	return k != u.key && slices.Contains(u.rules().exempt, k.Name)
}

// dropUnused removes the keys that the command has no place for. A file may have them, since
// it serves several commands. A flag for one is a fault.
func (d *draft) dropUnused(flags map[string]string) {
	for _, name := range d.use.rules().unused {
		delete(d.entries, name)
		if _, given := flags[name]; given {
			delete(flags, name)
			d.faults.Addf("--%s: cannot go with %s", scenario.FindKey(name).Flag(), d.use.rules().whyUnused)
		}
	}
}
