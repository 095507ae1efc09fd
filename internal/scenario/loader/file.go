package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// readFile sets the draft's entries from the text of a scenario file. It reports false if
// the text could not be parsed at all.
func (d *draft) readFile(text string) bool {
	isKey := func(word string) bool { return scenario.FindKey(word) != nil }
	pairs, parsed := notation.ParseFile(d.file, text, isKey, &d.faults)
	d.entries = map[string]*notation.Entry{}
	lines := map[string]int{}
	for _, pair := range pairs {
		k := scenario.FindKey(input.Word(pair.Key))
		switch {
		case k == nil:
			advice, meant := suggestKey(input.Word(pair.Key))
			d.faults.Addf("%s:%d: unknown key %s; %s", d.file, pair.Line, input.Quote(pair.Key), advice)
			// A misspelt key should not be reported as missing too.
			if meant != "" && !d.Has(meant) {
				d.entries[meant] = &notation.Entry{Broken: true}
			}
		case lines[k.Name] != 0:
			d.faults.Addf("%s:%d: duplicate key %s, first given on line %d", d.file, pair.Line, k.Name, lines[k.Name])
		default:
			lines[k.Name], d.entries[k.Name] = pair.Line, pair.Entry(k.Syntax())
		}
	}
	return parsed
}

// commandFlags are flags that are no keys, but that people try in a scenario file.
var commandFlags = []string{"out", "workers", "plots", "shard", "shards", "fresh", "quiet"}

// suggestKey returns advice on an unknown key, and the key that it probably stands for, or "".
func suggestKey(word string) (advice, meant string) {
	if slices.Contains(commandFlags, word) {
		return "give it on the command line, as --" + word, ""
	}
	if advice := scenario.Translation(word); advice != "" {
		return advice, ""
	}
	var names []string
	for _, k := range scenario.Keys() {
		names = append(names, k.Name)
	}
	if meant = scenario.NearestName(word, names); meant != "" {
		return fmt.Sprintf("did you mean %s?", meant), meant
	}
	return "the keys are " + strings.Join(names, ", "), ""
}
