package link

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"
)

// Beyond returns the fields that are set in l and are not among the named ones,
// sorted, each as "error_prob = 0.28". Fields are named as scenario keys are.
//
// Code that models a link names the fields that it takes into account, and
// refuses the link if there are any beyond those. It then cannot ignore a field
// that is added later.
func (l Link) Beyond(modelled ...string) []string {
	var beyond []string
	for i, name := range fieldNames {
		if value := reflect.ValueOf(l).Field(i); !value.IsZero() && !slices.Contains(modelled, name) {
			beyond = append(beyond, fmt.Sprintf("%s = %v", name, value))
		}
	}
	slices.Sort(beyond)
	return beyond
}

// fieldNames has arrival_prob for ArrivalProb, and so on.
var fieldNames = func() (names []string) {
	for field := range reflect.TypeFor[Link]().Fields() {
		var name strings.Builder
		previous := 'A'
		for _, letter := range field.Name {
			if unicode.IsUpper(letter) && !unicode.IsUpper(previous) {
				name.WriteByte('_')
			}
			name.WriteRune(unicode.ToLower(letter))
			previous = letter
		}
		names = append(names, name.String())
	}
	return names
}()
