package claim

import (
	"errors"
	"math"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// cutTime returns the number and the unit of a cell such as 0.5ms, or else the cell and "".
func cutTime(cell string) (amount, unit string) {
	if amount, time, ok := input.CutTimeUnit(cell); ok {
		if _, err := input.ParseCell(amount); err == nil {
			return amount, time.Name
		}
	}
	return cell, ""
}

// cusPer returns the CUs in a unit of time.
func cusPer(unit string, cuTime scenario.CUTime) float64 {
	_, time, _ := input.CutTimeUnit(unit)
	return math.Pow10(time.Power) / float64(cuTime)
}

// A thresholdReader reads the cells of the column of thresholds.
type thresholdReader struct {
	written  input.Notation
	unit     string // of the column, or ""
	cellUnit string // that some cell has, or ""
	cuTime   scenario.CUTime
}

// learn takes note of a row, before any is read.
func (r *thresholdReader) learn(threshold, value string) {
	amount, unit := cutTime(threshold)
	if r.written.Learn(amount, value); unit != "" {
		r.cellUnit = unit
	}
}

// read returns a threshold in CUs, or in frames if that is the column's unit.
func (r *thresholdReader) read(cell string) (float64, error) {
	amount, unit := cutTime(cell)
	number, err := r.written.Parse(amount)
	threshold := number.Float()
	switch {
	case err != nil:
		return 0, errors.New(err.Error() + wantThreshold)
	case unit == "" && r.unit == "" && r.cellUnit != "" && threshold != 0:
		return 0, errors.New("has no unit, and other rows have one; give it in every row, or in the header")
	case unit != "" && r.unit == framesUnit:
		return 0, errors.New("is a time in a column of frames; give one or the other")
	case unit == "" && r.unit != framesUnit:
		unit = r.unit
	}
	if unit != "" && r.cuTime == 0 {
		return 0, errors.New("is in " + unit + ", and the run has no cu_time to turn that into CUs; give CUs, or run the scenario again with --cu-time")
	} else if unit != "" {
		threshold *= cusPer(unit, r.cuTime)
	}
	if !(threshold >= 0 && threshold <= longestThreshold) {
		return 0, errors.New("is out of range" + wantThreshold)
	}
	return threshold, nil
}

const (
	longestThreshold = 1e12
	wantThreshold    = "; want 0 to 1e12 CUs"
)

// describe completes "the threshold".
func (r *thresholdReader) describe() string {
	switch {
	case r.unit == framesUnit:
		return "in frames of one blocklength"
	case r.cellUnit != "":
		return "in the unit of each cell, such as " + r.cellUnit + " (a CU is " + r.cuTime.Of(1) + ")"
	case r.unit != "":
		return "in " + r.unit + " (a CU is " + r.cuTime.Of(1) + ")"
	}
	return "in CUs"
}

// isInCUs reports thresholds that need no conversion.
func (r *thresholdReader) isInCUs() bool { return r.unit == "" && r.cellUnit == "" }
