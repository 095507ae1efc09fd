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

var nextCondition = regexp.MustCompile(`,\s*([\pL_-]+\s*=)`)

// Where returns a function that tests a point against conditions such as policy=replace,
// n=100,140 or n=100:200. It refuses conditions that none of the points meets.
func Where(conditions []string, points []scenario.Point) (matches func(scenario.Point) bool, warnings []string, err error) {
	const flag = "--where"
	var tests []func(scenario.Point) bool
	left := slices.Clone(points)
	for condition := range strings.Lines(nextCondition.ReplaceAllString(strings.Join(conditions, "\n"), "\n$1")) {
		name, text, ok := strings.Cut(strings.TrimSpace(condition), "=")
		if text = strings.TrimSpace(strings.TrimPrefix(text, "=")); !ok || text == "" || strings.ContainsAny(name, "<>!") {
			return nil, nil, input.Errorf("%s: %s is no condition; want KEY=VALUE, KEY=A,B or KEY=FROM:TO", flag, input.Quote(strings.TrimSpace(condition)))
		}
		k, err := scenario.NeedPointKey(flag, name)
		if err != nil {
			return nil, nil, err
		}
		if follows := hasFormula(k, text); slices.ContainsFunc(left, follows) {
			tests, left = append(tests, follows), slices.DeleteFunc(left, func(p scenario.Point) bool { return !follows(p) })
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
		if !slices.ContainsFunc(left, holds) {
			return nil, nil, input.Errorf("%s: no chosen point has %s %s; they have %s", flag, k.Name, input.Quote(text), listValues(k, left))
		}
		tests, left = append(tests, holds), slices.DeleteFunc(left, func(p scenario.Point) bool { return !holds(p) })
	}
	return func(p scenario.Point) bool {
		return !slices.ContainsFunc(tests, func(holds func(scenario.Point) bool) bool { return !holds(p) })
	}, warnings, nil
}

// hasFormula returns the test for a point at which a key follows a formula, however that is spaced.
func hasFormula(k *scenario.Key, text string) func(scenario.Point) bool {
	return func(p scenario.Point) bool {
		return slices.ContainsFunc(p.Combinations(), func(p scenario.Point) bool {
			return strings.ReplaceAll(k.FormulaAt(p), " ", "") == strings.ReplaceAll(text, " ", "")
		})
	}
}

// listValues lists the distinct values of a key at some points, for a message.
func listValues(k *scenario.Key, points []scenario.Point) string {
	const most = 12
	var values []string
	seen := map[string]bool{}
	for _, p := range points {
		if value := cmp.Or(k.Value(p), "no value"); !seen[value] {
			seen[value], values = true, append(values, value)
		}
	}
	if len(values) > most {
		return strings.Join(pick.Evenly(values, most), ", ") + " and more"
	}
	return prose.List(values, "and")
}
