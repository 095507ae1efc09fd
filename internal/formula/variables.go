package formula

import "slices"

// A Variable is a name whose value comes from outside the formula.
type Variable struct {
	Name string
	// Aliases are its short names, with the usual one first.
	Aliases []string
	// Yields says that a formula may define the name for its own ends.
	Yields bool
	// Derived says that the value is worked out from other variables, in a way that a derivative cannot follow.
	Derived bool
}

// Variables are all that a formula may use.
type Variables []Variable

// find returns the variable that a name stands for, or nil.
func (all Variables) find(name string) *Variable {
	i := slices.IndexFunc(all, func(v Variable) bool { return v.Name == name || slices.Contains(v.Aliases, name) })
	if i < 0 {
		return nil
	}
	return &all[i]
}

// Has reports whether a name stands for a variable.
func (all Variables) Has(name string) bool { return all.find(name) != nil }

// Names returns the usual name of each variable.
func (all Variables) Names() (names []string) {
	for _, v := range all {
		names = append(names, append(slices.Clone(v.Aliases), v.Name)[0])
	}
	return names
}
