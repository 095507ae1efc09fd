package compare

import (
	"fmt"
	"math"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/validate"
)

// DescribeMisfit says by how much a claim is off at a row, with the interval for that.
func (c *Curve) DescribeMisfit(r Row) string {
	misfit := r.Misfit()
	text := fmt.Sprintf("%s is %.6g claimed and ", c.Quantity(r.Threshold), r.Reference)
	if math.IsNaN(r.High) {
		return text + "not simulated"
	}
	if !(r.Middle() > 0) {
		return text + fmt.Sprintf("at most %.6g simulated: the claim is off by at least %s", r.High, prose.Change(misfit.Low))
	}
	return text + fmt.Sprintf("%.6g simulated: the claim is off by %s [%s, %s]",
		r.Middle(), prose.Change(misfit.Value), prose.Change(misfit.Low), prose.Change(misfit.High))
}

// Furthest returns the curve whose claim with a tolerance is most off, or nil.
func Furthest(curves []Curve) (furthest *Curve) {
	for i := range curves {
		if c := &curves[i]; c.Furthest != nil && (furthest == nil || c.Furthest.Distance() > furthest.Furthest.Distance()) {
			furthest = c
		}
	}
	return furthest
}

// Misfit returns by what share of the simulated value the reference is off. With no
// hits it has only a lower limit.
func (r Row) Misfit() validate.Interval {
	share := func(simulated float64) float64 { return r.Reference/simulated - 1 }
	return validate.Interval{Value: share(r.Middle()), Low: share(r.High), High: share(r.Low)}
}

// LeastDistance returns how far the Misfit's whole interval is from 0. It is negative
// if that includes 0.
func (r Row) LeastDistance() float64 {
	misfit := r.Misfit()
	return max(misfit.Low, -misfit.High)
}

// Distance returns the size of the Misfit, or with no hits its least size.
func (r Row) Distance() float64 {
	if r.Middle() > 0 {
		return math.Abs(r.Misfit().Value)
	}
	return max(0, r.Misfit().Low)
}
