package scenario

import (
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// Syntax returns what may be written for the key.
func (k *Key) Syntax() notation.Syntax {
	return notation.Syntax{
		Name: k.Name, Flag: k.Flag(), Want: k.Want(), List: k.List, MayBeEmpty: k.mayBeEmpty, Pairs: k.takesPairs,
		Whole: k.field.point != nil && k.IsWhole(), Timing: k.timing, Rate: k.rate, Variables: Variables(),
	}
}

// Read sets the key's values in a scenario from the reader's entry. Faults go to the reader.
func (k *Key) Read(s *Scenario, r notation.Reader) {
	if k.Axis == "" || r.SoleValue == nil {
		k.field.read(s, k, r)
		return
	}
	formulas, rest := r.TakeFormulas()
	k.field.read(s, k, rest)
	for _, f := range formulas {
		s.SetValues(k, append(s.Values(k.Name), Point{Formulas: Formulas("").with(k, f.Text)}))
	}
}

// FlagReader returns a reader for a text that is written as for the key's flag. Its
// messages begin with where.
func (k *Key) FlagReader(where, text string, cuTime CUTime) notation.Reader {
	r := notation.Reader{Syntax: k.Syntax(), CUTime: cuTime.exact(), Faults: new(input.Faults), Warnings: new([]string)}
	r.Entry = notation.ParseFlag(r.Syntax, where, text, r.Faults)
	return r
}

// parse returns a scenario that has only this key, read from the text of a flag.
func (k *Key) parse(where, text string, cuTime CUTime) (s *Scenario, warnings []string, err error) {
	s, r := new(Scenario), k.FlagReader(where, text, cuTime)
	if r.Faults.Count() == 0 {
		k.Read(s, r)
	}
	return s, *r.Warnings, r.Faults.Err()
}

// ParseValues reads the text of a flag for a key of a point. It returns one Point for each
// value, in which only that key is set.
func (k *Key) ParseValues(where, text string, cuTime CUTime) ([]Point, error) {
	s, _, err := k.parse(where, text, cuTime)
	return s.Values(k.Name), err
}

// ParseThresholds reads a flag's text by the rule of the key thresholds, and sorts the values.
func ParseThresholds(flag, text string, cuTime CUTime) (thresholds []int64, warnings []string, err error) {
	s, warnings, err := FindKey("thresholds").parse(flag, text, cuTime)
	slices.Sort(s.Thresholds)
	return s.Thresholds, warnings, err
}

// ParseMetrics reads a flag's text by the rule of the key metric.
func ParseMetrics(flag, text string) ([]link.Metric, error) {
	s, _, err := FindKey("metric").parse(flag, text, 0)
	return s.Metrics, err
}

// ParseQuantiles reads a flag's text by the rule of the key quantiles.
func ParseQuantiles(flag, text string) ([]float64, error) {
	s, _, err := FindKey("quantiles").parse(flag, text, 0)
	return s.Quantiles, err
}

// ParseTarget reads a flag's text by the rule of the key target.
func ParseTarget(flag, text string) (float64, error) {
	s, _, err := FindKey("target").parse(flag, text, 0)
	return s.Target, err
}
