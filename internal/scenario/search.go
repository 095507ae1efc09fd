package scenario

import (
	"math"
	"slices"
)

// A Search is a key whose value design is to find.
type Search struct {
	Key *Key
	// Minimizes says that the value with the smallest tail or mean is sought, and not those that meet the target.
	Minimizes bool
	// Range has the values to search. It ends at +Inf if the key may have no limit.
	Range Range
	// IsGiven says that the user chose the range. Otherwise it has all that the key allows.
	IsGiven bool
}

// Flag returns the search as the user would type it.
func (s *Search) Flag() string {
	if s.Minimizes {
		return "--minimize " + s.Key.Name
	}
	return "--solve " + s.Key.Name
}

// SearchKeys returns the keys that design can search. They are all that can be the axis of a figure, but for the source.
func SearchKeys() []*Key {
	return slices.DeleteFunc(slices.Clone(pointKeys), func(k *Key) bool { return k.Axis == "" || k.IsViewpoint })
}

// Numbers returns the range of the numbers that a numeric key allows.
func (k *Key) Numbers() Range { return k.field.point.allowed }

// Allowed is like [Key.Numbers], but ends at +Inf if the key may have no limit.
func (k *Key) Allowed() Range {
	if k.limit {
		return Range{k.Numbers().From, math.Inf(1)}
	}
	return k.Numbers()
}

// IsLimit reports whether the key may have no limit.
func (k *Key) IsLimit() bool { return k.limit }

// SeeksLeast reports whether the answer of design is the least value that meets the target. Otherwise
// it is the largest.
func (k *Key) SeeksLeast() bool { return k.limit || k.moreHelps }
