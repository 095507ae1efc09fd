// Package loader reads a scenario file and flags into a [scenario.Sweep].
//
// [Load] keeps the text of each key in a draft. It lets flags override the file, fills in
// defaults, converts the text into values, checks the keys against each other, reads any
// code file, and expands the values into points. The function build has these steps in order.
//
// The table of keys in package scenario says how keys go together. The table in use.go says
// what each command changes about that.
package loader
