package filter

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// hasLoad returns the test for a point whose load is in a list of numbers and ranges, to within four digits.
func hasLoad(flag, list string) (func(scenario.Point) bool, error) {
	const room = 5e-4
	var ranges []scenario.Range
	for text := range strings.SplitSeq(list, ",") {
		ends := strings.SplitN(text, ":", 2)
		from, fromErr := input.ParseNumber(strings.TrimSpace(ends[0]))
		to, toErr := input.ParseNumber(strings.TrimSpace(ends[len(ends)-1]))
		if fromErr != nil || toErr != nil {
			return nil, input.Errorf("%s load: %s is not allowed; want a number, or FROM:TO", flag, input.Quote(text))
		}
		ranges = append(ranges, scenario.Range{From: from.Float() * (1 - room), To: to.Float() * (1 + room)})
	}
	return func(p scenario.Point) bool {
		load := p.Load()
		return slices.ContainsFunc(ranges, func(r scenario.Range) bool { return load >= r.From && load <= r.To })
	}, nil
}
