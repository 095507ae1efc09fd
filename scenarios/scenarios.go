// Package scenarios holds the scenario files that are built into shortq.
package scenarios

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Example names the scenario that runs when none is given.
const Example = "example"

// Names returns the names of the built-in scenarios, in alphabetical order.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embedded tree always exists
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".yaml")
	}
	return names
}

// Text returns a built-in scenario, named with or without ".yaml".
func Text(name string) (text string, ok bool) {
	data, err := files.ReadFile(strings.TrimSuffix(name, ".yaml") + ".yaml")
	return string(data), err == nil
}
