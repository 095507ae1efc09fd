package chart

import (
	"errors"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// ReadUnits reads the ends of the axes that are times or rates. It refuses those that do not suit their axis.
func (c *Chart) ReadUnits() error {
	cuTime := shared(c, func(s *Subject) float64 { return float64(s.Point.CUTime) })
	reader := func(isTime, isRate bool) func(string) (float64, error) {
		return func(text string) (float64, error) {
			switch seconds, rate := notation.ParseTime(text), notation.ParseRate(text); {
			case seconds == nil && rate == nil:
				n, err := input.ParseNumber(text)
				if err == nil && n.Float() != 0 {
					err = errors.New("has no unit, although the other end has one")
				}
				return 0, err
			case seconds != nil && !isTime || seconds == nil && !isRate:
				return 0, errors.New("has a unit that this axis does not have")
			case cuTime == 0:
				return 0, errors.New("has a unit, which needs one cu_time at all points")
			case seconds != nil:
				return input.Snap(input.Float(seconds) / cuTime), nil
			default:
				return input.Float(rate) * cuTime, nil
			}
		}
	}
	return errors.Join(c.XAxis.readEnds("x", c.XAxis.ends, reader(c.X == nil || c.X.InCUs(), c.X != nil && c.X.IsRate())),
		c.YAxis.readEnds("y", c.YAxis.ends, reader(c.Quantity.IsTime() && c.yLabel == "", false)))
}
