package loader

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// maxPoints is the largest sweep.
const maxPoints = 100_000

// check applies the rules that involve more than one key. It also drops the values that would
// only repeat rows of the command's output.
func (d *draft) check(s *scenario.Scenario) {
	if d.use == ForAWGN {
		d.checkAWGN(s)
	} else {
		d.checkRelations()
	}
	d.checkFormulas(s)
	d.checkSources(s)
	d.checkRadio(s)
	d.checkCodeChannel(s)
	d.checkCertainErrors(s)
	if d.use.designs() {
		d.checkDesign(s)
	}
	if d.use == ForRun {
		d.checkPrecision(s)
	} else {
		s.KeepFirst(func(k *scenario.Key) bool { return !k.DescribesLink() })
	}
	if !d.Has("code_file") {
		d.checkSize(s)
	}
}

func (d *draft) checkSize(s *scenario.Scenario) {
	if count := s.PointCount(); count > maxPoints {
		d.faults.Addf("%s: the sweep has %.6g points, and a run may have at most %d", d.origin(), count, maxPoints)
	}
}

// checkCertainErrors refuses an error probability of 1, unless retries have error
// probabilities of their own.
func (d *draft) checkCertainErrors(s *scenario.Scenario) {
	if !d.Has("retry_error_probs") && slices.ContainsFunc(s.Values("error_prob"), func(p scenario.Point) bool { return p.ErrorProb == 1 }) {
		d.faults.Addf("%s: \"1\" is out of range; want at least 0 and below 1, unless retry_error_probs is given", d.entries["error_prob"].Where)
	}
}

// checkPrecision refuses a precision that has nothing to apply to. With no thresholds it applies to the means.
func (d *draft) checkPrecision(s *scenario.Scenario) {
	e := d.entries["thresholds"]
	none := e == nil || !e.Broken && len(e.Items) == 0
	if none && s.Precision > 0 && s.Engine != sim.Rare && slices.Equal(s.Metrics, []link.Metric{link.LateOrLost}) {
		d.faults.Addf("%s: needs thresholds, since late_or_lost has no mean; for the loss, give a threshold of 1e12", d.entries["precision"].Where)
	}
}

func (d *draft) checkAWGN(s *scenario.Scenario) {
	for _, name := range []string{"blocklength", "snr_db", "info_bits"} {
		d.require(name)
	}
	s.KeepFirst(func(k *scenario.Key) bool { return !k.BoundArgument }) // any other key would only repeat the rows
}

func (d *draft) checkRadio(s *scenario.Scenario) {
	if d.Has("code_where") && !d.Has("code_file") && !d.Has("error_prob") { // the table of keys covers error_prob
		d.faults.Addf("%s: goes with code_file, which is not given", d.entries["code_where"].Where)
	}
	tooShort := slices.ContainsFunc(s.Values("blocklength"), func(p scenario.Point) bool { return p.Blocklength == 1 })
	if tooShort && (d.use == ForAWGN || d.Has("snr_db") && !d.Has("error_prob") && !d.Has("code_file")) {
		d.faults.Addf("%s: \"1\" is out of range; want 2 to 100000 with snr_db", d.entries["blocklength"].Where)
	}
	if slices.ContainsFunc(s.Values("harq"), func(p scenario.Point) bool { return p.HARQ != "" }) {
		d.conflict("harq", "retry_error_probs", "harq sets those from the channel")
		hasIndependentFades := !d.Has("doppler") || slices.ContainsFunc(s.Values("doppler"), func(p scenario.Point) bool { return p.DopplerHz == 0 })
		if d.Has("access_prob") && hasIndependentFades {
			d.caveats = append(d.caveats, "with harq, an attempt that collides is combined as if it had been received well. That flatters aloha")
		}
		if d.Has("bad_time") {
			d.caveats = append(d.caveats, "with harq, an attempt in the bad state fails with bad_error_prob whatever came before, "+
				"and is then combined as if it had been received well. That flatters a link whose bad state blocks the signal")
		}
	}
}

// checkFeedback warns of feedback that comes before the attempt has even reached the receiver.
func (d *draft) checkFeedback(points []scenario.Point) {
	p := slices.MinFunc(points, func(a, b scenario.Point) int {
		return cmp.Compare(a.FeedbackDelay-a.PropagationDelay, b.FeedbackDelay-b.PropagationDelay)
	})
	k := scenario.FindKey("feedback_delay")
	if isOpen := d.search != nil && (d.search.Key == k || k.FormulaAt(p) != ""); p.FeedbackDelay < p.PropagationDelay && !isOpen {
		d.caveats = append(d.caveats, fmt.Sprintf("a feedback_delay of %d CUs is below the propagation_delay of %d, so the sender hears of an attempt "+
			"before it has arrived; feedback_delay should hold the whole round trip", p.FeedbackDelay, p.PropagationDelay))
	}
}

// checkStable refuses a sweep in which no point has a steady state.
func (d *draft) checkStable(sweep *scenario.Sweep) error {
	if d.use == ForAWGN || d.search != nil || d.use.designs() && d.Has("target") || len(sweep.StablePoints()) > 0 {
		return nil
	}
	lightest := sweep.Points[0]
	for _, p := range sweep.Points {
		if p.Load() < lightest.Load() {
			lightest = p
		}
	}
	which := ""
	if slices.ContainsFunc(sweep.Scenario.Swept(), func(k *scenario.Key) bool { return k.DescribesLink() && !k.SelectsModel }) {
		which = "no point is stable; at best, "
	}
	where := d.origin()
	for _, k := range scenario.Keys() {
		if k.SetsTraffic && d.Has(k.Name) && lightest.Deadline == 0 && lightest.MaxAttempts == 0 {
			where = d.entries[k.Name].Where
		}
	}
	return input.Errorf("%s: %s%s", where, which, lightest.Instability())
}

// warnOfShortThresholds returns a warning if no threshold is longer than one attempt, so that
// every tail is 1. The user has probably counted frames instead of CUs.
func (d *draft) warnOfShortThresholds(sweep *scenario.Sweep) []string {
	s := &sweep.Scenario
	if len(s.Thresholds) == 0 || d.use == ForTrace || d.use == ForAWGN {
		return nil
	}
	shortest := slices.MinFunc(sweep.Points, func(a, b scenario.Point) int { return cmp.Compare(a.Blocklength, b.Blocklength) })
	highest, attempt := slices.Max(s.Thresholds), int64(shortest.Blocklength)
	if highest > attempt || attempt == 1 {
		return nil
	}
	return []string{fmt.Sprintf("%s: every delay is at least one attempt of %d CUs, so the tail at %d is 1; thresholds are in CUs, and %[3]d frames would be %d",
		d.entries["thresholds"].Where, attempt, highest, highest*attempt)}
}
