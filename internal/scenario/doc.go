// Package scenario defines the settings of a run, and the points that they make.
//
// A [Key] is one setting, such as blocklength. A [Scenario] holds the values of all keys, of
// which some may have several. A [Point] is one combination of those values, and a [Sweep]
// is a scenario with all its points.
//
// Start with keys.go, the table of keys. Flags, file names, CSV columns, labels, variables
// of formulas and the stored JSON all follow from a key's row there.
//
// The packages below this one each have one further job:
//   - notation parses the text of one value, and knows no key.
//   - loader reads a file and flags into a sweep, and checks it.
//   - filter finds the points whose keys have given values.
//   - convention explains the conventions of the model that could mislead a reader.
package scenario
