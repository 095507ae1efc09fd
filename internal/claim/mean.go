package claim

import (
	"fmt"
	"math"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A Mean is a formula for the mean, in CUs.
type Mean struct{ expression }

func (m *Mean) about(scenario.Point, link.Metric) statement { return m }

func (m *Mean) slips() []reading { return meanSlips }

const continuousTime = ", so it may be a formula of continuous time, where the age grows within a step; here it is counted once in each step"

var meanSlips = []reading{
	{shift: 1, hint: "is one step too low, as when time is counted from another edge of the step; docs/model.md has the rule"},
	{shift: -1, hint: "is one step too high, as when time is counted from another edge of the step; docs/model.md has the rule"},
	{halfSteps: 1, hint: "is half a step too low" + continuousTime},
	{halfSteps: -1, hint: "is half a step too high" + continuousTime},
	{otherUnit: true, hint: "counts frames in place of CUs; multiply it by n"},
}

// mean returns a claimed mean as the reading takes it.
func (as reading) mean(value float64, s subject) float64 {
	if as.otherUnit {
		return value * float64(s.point.Blocklength)
	}
	steps := float64(as.shift)
	if s.metric == link.Age {
		steps += float64(as.halfSteps) / 2
	}
	return value + steps*float64(s.point.Step())
}

func refuseLost(flag string, s subject) error {
	if s.metric == link.LateOrLost {
		return input.Errorf("%s: %s has no mean, since a lost unit is late for ever; want --metric delay, peak_age or age", flag, s.metric)
	}
	return nil
}

func (m *Mean) value(s subject) (float64, error) {
	if err := refuseLost("--mean", s); err != nil {
		return 0, err
	}
	f, err := m.at(s.point)
	if err != nil {
		return 0, err
	}
	switch value, noise := f.Real(0); {
	case math.IsNaN(value) && f.Fault() != nil:
		return 0, m.refuse(s.point, "%s has no value: %v", m.name(), f.Fault())
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, m.refuse(s.point, "%s is no finite, real number, as after a division by 0; a key that is not set is 0, and a limit of none is infinite", m.name())
	case noise > 1e-6*math.Abs(value):
		return 0, m.refuse(s.point, "%s is %g ± %.1g, because its terms cancel; rearrange it", m.name(), value, noise)
	case value <= 0:
		return 0, m.refuse(s.point, "%s is %g; want a positive number of CUs", m.name(), value)
	default:
		return value, nil
	}
}

// farOut is a deviation, in standard errors, that is no pass. The test allows for skew, and so need not fail it in a short run.
const farOut = 4

func (m *Mean) judge(s subject, as reading, level float64) (judgement, error) {
	value, err := m.value(s)
	if err != nil {
		return judgement{}, err
	}
	return m.terms.judgeMean(as.mean(value, s), s, level), nil
}

func (t Terms) judgeMean(value float64, s subject, level float64) judgement {
	r := compare.BlankRow(0)
	r.Reference = value
	j := judgement{claim: validate.Claim{Mean: value}, verdict: validate.Inconclusive, worst: &r}
	j.result = t.test(j.claim, func(side validate.Claim) validate.Result {
		p, deviation, ok := s.curve.TestMean(side)
		if !ok {
			return validate.Result{PValue: 1, PacketsNeeded: s.curve.Shortfall() * float64(s.tally.Packets())}
		}
		return validate.Result{PValue: p, Worst: deviation, Tested: 1}
	})
	interval, ok := s.curve.Mean()
	if !ok {
		return j
	}
	r.Interval = interval
	if j.result.PValue < level {
		j.verdict = validate.Fail
	}
	switch {
	case t.Tolerance > 0:
		j.showWithin(t.Tolerance, s, func(yield func(compare.Row, bool) bool) { yield(r, true) })
		j.result.ResolvedTo, j.worst, j.furthest = 0, &r, &r
	case j.verdict == validate.Fail || j.result.Tested == 0:
	case math.Abs(j.result.Worst.Sigmas) > farOut:
		j.doubt = fmt.Sprintf("the claimed mean is far outside its interval, %.6g to %.6g, but the run is too short to rule it out; a longer run settles that", r.Low, r.High)
	case t.isResolved(r):
		j.verdict = validate.Pass
	default:
		j.doubt = fmt.Sprintf("the interval of the mean, %.6g to %.6g, is too wide to confirm it; a longer run narrows it", r.Low, r.High)
	}
	return j
}

// isResolved reports an interval that would have exposed a wrong mean, or that a bound clears.
func (t Terms) isResolved(r compare.Row) bool {
	return r.High <= evidence.Vague*r.Low || t.UpperBound && r.High <= r.Reference || t.LowerBound && r.Low >= r.Reference
}
