package filter

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

var (
	nextCondition = regexp.MustCompile(`,\s*([\pL_-]+\s*=)`)
	word          = regexp.MustCompile(`[\pL_]+`)
)

// Where returns a function that tests a point against conditions such as policy=replace,
// n=100,140 or n=100:200. It refuses conditions that none of the points meets.
func Where(flag string, conditions []string, points []scenario.Point) (matches func(scenario.Point) bool, warnings []string, err error) {
	var tests []func(scenario.Point) bool
	left := slices.Clone(points)
	keep := func(k *scenario.Key, text string, holds func(scenario.Point) bool) error {
		if !slices.ContainsFunc(left, holds) {
			return input.Errorf("%s: no chosen point has %s %s; they have %s", flag, k.Name, input.Quote(text), listValues(k, left))
		}
		tests, left = append(tests, holds), slices.DeleteFunc(left, func(p scenario.Point) bool { return !holds(p) })
		return nil
	}
	for condition := range strings.Lines(nextCondition.ReplaceAllString(strings.Join(conditions, "\n"), "\n$1")) {
		name, text, ok := strings.Cut(strings.TrimSpace(condition), "=")
		if text = strings.TrimSpace(strings.TrimPrefix(text, "=")); !ok || text == "" || strings.ContainsAny(name, "<>!") {
			return nil, nil, input.Errorf("%s: %s is no condition; want KEY=VALUE, KEY=A,B or KEY=FROM:TO", flag, input.Quote(strings.TrimSpace(condition)))
		}
		if input.Word(name) == scenario.Load.Name {
			holds, err := hasLoad(flag, text)
			if err == nil {
				err = keep(scenario.Load, text, holds)
			}
			if err != nil {
				return nil, nil, err
			}
			continue
		}
		k, err := scenario.NeedPointKey(flag, name)
		if err != nil {
			return nil, nil, err
		}
		if k.IsNumeric() && slices.ContainsFunc(word.FindAllString(text, -1), scenario.Variables().Has) {
			if err := keep(k, text, hasFormula(k, text)); err != nil {
				return nil, nil, err
			}
			continue
		}
		index := NewIndex(k, points)
		var found []string
		if ends := strings.Split(text, ":"); len(ends) == 2 && k.Axis != "" && !strings.ContainsAny(text, ",{") {
			found, err = index.within(flag+" "+k.Name, ends[0], ends[1])
		} else {
			found, err = index.Find(flag+" "+k.Name, text)
		}
		if err != nil {
			return nil, nil, err
		}
		if k.InCUs() {
			written := k.FlagReader(flag+" "+k.Name, text, index.cuTime)
			written.WarnOfMissingUnits()
			warnings = append(warnings, *written.Warnings...)
		}
		slices.Sort(found)
		holds := func(p scenario.Point) bool {
			_, listed := slices.BinarySearch(found, k.Value(p))
			return listed
		}
		if err := keep(k, text, holds); err != nil {
			return nil, nil, err
		}
	}
	return func(p scenario.Point) bool {
		return !slices.ContainsFunc(tests, func(holds func(scenario.Point) bool) bool { return !holds(p) })
	}, warnings, nil
}

// hasFormula returns the test for a point at which a key follows a formula, however that is spaced and its keys are named.
func hasFormula(k *scenario.Key, text string) func(scenario.Point) bool {
	plain := func(formula string) string {
		return word.ReplaceAllStringFunc(strings.ReplaceAll(formula, " ", ""), func(name string) string {
			if k := scenario.PointKey(name); k != nil {
				return k.Name
			}
			return name
		})
	}
	wanted := plain(text)
	return func(p scenario.Point) bool {
		return slices.ContainsFunc(p.Combinations(), func(p scenario.Point) bool { return plain(k.FormulaAt(p)) == wanted })
	}
}

// listValues lists the distinct values of a key at some points, for a message.
func listValues(k *scenario.Key, points []scenario.Point) string {
	const most = 12
	var values []string
	seen := map[string]bool{}
	for _, p := range points {
		if value := cmp.Or(k.FormulaAt(p), k.Value(p), "no value"); !seen[value] {
			seen[value], values = true, append(values, value)
		}
	}
	if len(values) > most {
		return strings.Join(pick.Evenly(values, most), ", ") + " and more"
	}
	return prose.List(values, "and")
}
