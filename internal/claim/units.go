package claim

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// The name of a column may end in its unit. The same word can also be a subscript, as in T_s,
// or belong to a setting, as in "ccdf at load 33%". So a unit counts only in the forms that
// leave no doubt, and any other gets a warning.

const (
	framesUnit  = "frames"
	percentUnit = "%"
)

var (
	latexMicro = regexp.MustCompile(`\\(text)?(mu|micro)(\\(mathrm|text|rm)|[^\pL])*s(ec(ond)?s?)?\b`)
	camelCase  = regexp.MustCompile(`(\p{Ll}\p{Ll}|\b\p{Ll})(\p{Lu}\pL)`)
	nameWords  = regexp.MustCompile(`[\pL\d]+|%`)
	plural     = regexp.MustCompile(`(cu|use|frame|slot|symbol|step)\(s\)$`)
	// setApart matches a unit in brackets of its own, after a slash or after "in".
	setApart = regexp.MustCompile(`([(\[/] *|[ _]in[ _])(\pL+|%) *[)\]]?$`)
	// ofSetting matches a unit after a number, and a percent sign in a name with a number.
	ofSetting = regexp.MustCompile(`(^|[^\pL\d])\d+[^\pL\d]+\pL+\P{L}*$|\d.*(%|percent)\P{L}*$`)
	// ofVariable matches an s after a short name, and the names s and Ps.
	ofVariable = regexp.MustCompile(`(^|[^\pL\d])[\pL\d]{1,2}[^\pL\d]+s\P{L}*$|^p?s$`)
)

// A columnName is a name, taken apart.
type columnName struct {
	stem string
	// unit is the column's unit, and possibleUnit is a last word that may be a unit. Either may be "".
	unit, possibleUnit string
}

func parseName(name string) columnName {
	plain := strings.ReplaceAll(latexMicro.ReplaceAllString(name, "us"), "$", "")
	plain = strings.ToLower(camelCase.ReplaceAllString(plain, "$1 $2"))
	words := nameWords.FindAllString(plain, -1)
	if len(words) == 0 || plural.MatchString(plain) {
		return columnName{stem: input.Word(name)}
	}
	last := len(words) - 1
	unit := unitNamed(words[last])
	if unit != "" && (setApart.MatchString(plain) || !ofSetting.MatchString(plain) && !ofVariable.MatchString(plain)) {
		return columnName{stem: strings.TrimSuffix(strings.Join(words[:last], "_"), "_in"), unit: unit}
	}
	return columnName{stem: input.Word(name), possibleUnit: unit}
}

func unitNamed(word string) string {
	switch before, time, isTime := input.CutTimeUnit(word); {
	case isTime && before == "":
		return time.Name
	case word == framesUnit:
		return framesUnit
	case word == percentUnit, word == "percent":
		return percentUnit
	}
	return ""
}

// joinUnits mends the names that blanks have cut apart from their units.
func joinUnits(names []string) (joined []string) {
	for i, name := range names {
		if parsed := parseName(name); i > 0 && (name == "in" || parsed.stem == "" && parsed.unit != "" || name == "s") {
			joined[len(joined)-1] += " " + name
		} else {
			joined = append(joined, name)
		}
	}
	return joined
}

func (l *layout) nameOf(column int) columnName {
	if l.names == nil {
		return columnName{}
	}
	return parseName(l.names[column])
}

// unitOf returns the unit in the name of a column, or "".
func (l *layout) unitOf(column int) string { return l.nameOf(column).unit }

// doubtUnits warns of each name that may end in a unit which was not applied.
func (l *layout) doubtUnits() (warnings []string) {
	for _, column := range []int{l.threshold, l.value} {
		if unit := l.nameOf(column).possibleUnit; unit != "" && (unit == percentUnit) == (column == l.value) {
			warnings = append(warnings, fmt.Sprintf("Warning: %s is not read in %s; if that is its unit, end its name with (%[2]s).", l.describe(column), unit))
		}
	}
	return warnings
}
