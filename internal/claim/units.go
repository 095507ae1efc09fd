package claim

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// A table may give a unit in the name of a column, or in each of its cells.

const (
	framesUnit  = "frames"
	percentUnit = "%"
)

var (
	camelCase  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	latexMicro = regexp.MustCompile(`\\(text)?(mu|micro)(\\(mathrm|text|rm)|[^\pL])*s(ec(ond)?s?)?\b`)
	nameWords  = regexp.MustCompile(`[\pL\d]+|%`)
)

// splitUnit returns a column's name without its unit, and the unit or "". The unit is the
// last word, as in delay_ms, delayMs, "Delay (ms)" or "delay in ms".
func splitUnit(name string) (stem, unit string) {
	name = latexMicro.ReplaceAllString(name, "us")
	words := nameWords.FindAllString(strings.ToLower(camelCase.ReplaceAllString(name, "$1 $2")), -1)
	if len(words) == 0 {
		return "", ""
	}
	last := len(words) - 1
	stem = strings.TrimSuffix(strings.Join(words[:last], "_"), "_in")
	if unit = unitNamed(words[last]); unit == "" || isNoUnit(name, words) {
		return input.Word(name), ""
	}
	return stem, unit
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

var (
	bracketedS  = regexp.MustCompile(`( \(|\[|/ ?| in )s[)\]]?$`)
	afterNumber = regexp.MustCompile(`[ =(\[][\d.,]+ *(\pL+|%)[)\]]?$`)
)

// isNoUnit reports a name whose last word only looks like the unit of its column.
func isNoUnit(name string, words []string) bool {
	last, previous := words[len(words)-1], ""
	if len(words) > 1 {
		previous = words[len(words)-2]
	}
	switch {
	case previous == "":
		return name == "s" || len(name) <= 2 && name != last // a variable, as s or Ps is
	case afterNumber.MatchString(name):
		return true // it belongs to a setting, as in "ccdf at load 33%"
	case last == "s" && !bracketedS.MatchString(name):
		// It is a subscript, as in T_s, or a plural, as in CU(s).
		return len(previous) < 3 || slices.Contains([]string{"use", "frame", "slot", "symbol", "step"}, previous)
	}
	return false
}

// joinUnits mends the names that blanks have cut apart from their units.
func joinUnits(names []string) (joined []string) {
	for i, name := range names {
		stem, unit := splitUnit(name)
		if i > 0 && (name == "in" || stem == "" && unit != "") {
			joined[len(joined)-1] += " " + name
		} else {
			joined = append(joined, name)
		}
	}
	return joined
}

// unitOf returns the unit in the name of a column, or "".
func (l *layout) unitOf(column int) string {
	if l.names == nil {
		return ""
	}
	_, unit := splitUnit(l.names[column])
	return unit
}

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
