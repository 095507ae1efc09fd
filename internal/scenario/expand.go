package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/link"
)

// combinations returns a point for each combination of the keys' values.
func (s *Scenario) combinations() []Point {
	points := []Point{{}}
	for _, k := range sweepOrder {
		values, copyValue := s.Values(k.Name), k.field.point.copy
		if s.code != nil && k.ChoosesCodeRow() {
			if k.role != ofCoding {
				continue
			}
			values, copyValue = s.code.Rows, copyRow // they are points, not a cross product
		}
		if len(values) == 0 {
			continue
		}
		combined := make([]Point, 0, len(points)*len(values))
		for _, p := range points {
			for i := range values {
				copyValue(&p, &values[i])
				p.Formulas = p.Formulas.with(k, k.FormulaAt(values[i]))
				combined = append(combined, p)
			}
		}
		points = combined
	}
	return points
}

// Expand sets the sweep's points from its scenario, with their error probabilities. A
// combination of values that makes no sense gets no point, and is listed in Skipped. A formula that gives no allowed value is an error.
//
// With a Search, a [Mover] does all that later, for each value of the missing key.
func (s *Sweep) Expand(ctx context.Context) (err error) {
	var mover Mover
	seen := map[Point]bool{}
	for _, p := range s.Scenario.combinations() {
		if p.dropUnusedKeys() {
			if seen[p] {
				continue
			}
			seen[p] = true
		}
		if s.Search == nil {
			if err := cmp.Or(mover.follow(&p), ctx.Err()); err != nil {
				return err
			}
		}
		if err := s.Scenario.complete(&p); err != nil && s.Search == nil {
			s.Skip(s.Scenario.describe(p, err))
			continue
		}
		s.Points = append(s.Points, p)
	}
	if s.Search == nil {
		err = s.applyRadios(ctx, &mover)
	}
	for i := range s.Points {
		s.Points[i].Index = i + 1
	}
	return err
}

// dropUnusedKeys unsets the keys that a point's scheduler does not use, and reports whether there were any. A sweep
// can then compare schedulers that take different keys.
func (p *Point) dropUnusedKeys() (dropped bool) {
	for _, k := range sourceKeys {
		if (k.AppliesTo(*p) || k.FormulaAt(*p) != "") && !k.IsUsedAt(*p) {
			k.unset(p)
			dropped = true
		}
	}
	return dropped
}

// complete sets the fields of a point that follow from its keys. It returns an error if the
// keys conflict.
func (s *Scenario) complete(p *Point) error {
	if p.Policy == link.Replace && len(s.Values("buffer")) == 0 {
		p.Buffer = link.Places(1)
	}
	if err := p.deriveGoodTime(); err != nil {
		return err
	}
	return cmp.Or(p.radioConflict(), p.Conflict())
}

// deriveGoodTime sets the mean sojourn in the good state, for a point that gives the share of
// time in the bad state instead.
func (p *Point) deriveGoodTime() error {
	if p.BadShare > 0 {
		// Twelve digits leave out the noise of the division.
		p.GoodTime, _ = strconv.ParseFloat(fmt.Sprintf("%.12g", p.BadTime*(1-p.BadShare)/p.BadShare), 64)
		if p.GoodTime < 1 || p.GoodTime > 1e12 {
			return errors.New("bad_time and bad_share must make a good time of 1 to 1e12 CUs")
		}
	}
	return nil
}

// describe returns the message of a conflict, after the values of the keys that it mentions.
func (s *Scenario) describe(p Point, conflict error) string {
	var settings []string
	for _, k := range pointKeys {
		if len(s.Values(k.Name)) > 0 && slices.Contains(strings.Fields(strings.ReplaceAll(conflict.Error(), ",", "")), k.Name) {
			settings = append(settings, k.Name+" "+shorten(k.Text(p)))
		}
	}
	return fmt.Sprintf("%s: %v", strings.Join(settings, " with "), conflict)
}

// Skip records why a combination has no point. It keeps only the first few distinct reasons.
func (s *Sweep) Skip(text string) {
	const most = 20
	if len(s.Skipped) == most {
		text = "and more of the kind"
	}
	if len(s.Skipped) <= most && !slices.Contains(s.Skipped, text) {
		s.Skipped = append(s.Skipped, text)
	}
}
