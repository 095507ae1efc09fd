package loader

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/codefile"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// This file has the checks of fading, and of a real code under fading or with HARQ.

func fades(p scenario.Point) bool { return p.Channel.Model() == channel.Rayleigh }

func fadesEverywhere(s *scenario.Scenario) bool {
	return len(s.Values("channel")) == 1 && fades(s.Values("channel")[0])
}

// wordsWithCode has the values that two keys may have beside a code file, and why they may have no other.
var wordsWithCode = []struct {
	key   string
	words []string
	why   string
}{
	{"channel", []string{"awgn", "rayleigh"}, "the file has the code's own error rates; want rayleigh for fading, or awgn for none"},
	{"harq", []string{"none", "chase"}, "the file has no error rates of a longer codeword; want chase or none"},
}

// dropUnfitForCode removes a file's channel and HARQ if they cannot go with the code file of a flag.
func (d *draft) dropUnfitForCode() {
	for _, allowed := range wordsWithCode {
		isUnfit := func(it notation.Item) bool { return !slices.Contains(allowed.words, input.Word(it.Text)) }
		if e := d.entries[allowed.key]; e != nil && slices.ContainsFunc(e.Items, isUnfit) {
			delete(d.entries, allowed.key)
		}
	}
}

// checkCodeChannel checks the channel and the HARQ that go with a code file.
func (d *draft) checkCodeChannel(s *scenario.Scenario) {
	if !d.Has("code_file") {
		return
	}
	for _, allowed := range wordsWithCode {
		k := scenario.FindKey(allowed.key)
		for _, p := range s.Values(k.Name) {
			if !slices.Contains(allowed.words, k.Text(p)) {
				d.faults.Addf("%s: %s cannot go with code_file, since %s", d.entries[k.Name].Where, k.Text(p), allowed.why)
			}
		}
	}
	if slices.ContainsFunc(s.Values("channel"), fades) && !d.Has("snr_db") {
		d.faults.Addf("%s: rayleigh needs snr_db, the mean SNR; the rows of code_file are then no points, but the code's curve", d.entries["channel"].Where)
	}
}

// checkCodeCurve refuses a table that cannot serve as a curve, if the scenario needs one.
func (d *draft) checkCodeCurve(s *scenario.Scenario, table *codefile.Table) {
	switch where := d.entries["code_file"].Where; {
	case !s.NeedsCodeCurve():
	case !table.HasSNR:
		d.faults.Addf("%s: fading and HARQ need error rates against snr_db, measured on AWGN, and this file has none", where)
	case s.CodeTable != "" && !s.StoresWholeCurves():
		d.faults.Addf("%s: fading and HARQ need all the file's rows, and the stored code_table has only those of an earlier run; give the file itself, with --code-file", where)
	}
}

// curveOf returns the curve of one code, if the scenario needs it.
func (d *draft) curveOf(s *scenario.Scenario, code *scenario.Code, size codefile.Code) link.ErrorCurve {
	if !s.NeedsCodeCurve() {
		return link.ErrorCurve{}
	}
	curve, raised, err := code.CurveOf(size)
	if err != nil {
		d.faults.Addf("%s: cannot serve under fading or with HARQ at blocklength %d: %v", d.entries["code_file"].Where, size.Blocklength, err)
	} else if len(raised) > 0 && len(d.caveats) < maxRowWarnings {
		d.caveats = append(d.caveats, fmt.Sprintf("%s: the rate at %.4g dB is below one at a higher SNR; under fading and with HARQ, each such rate is raised to that one",
			filepath.Base(s.Values("code_file")[0].CodeFile), raised[0].SNR))
	}
	return curve
}

// warnOfFading warns where the model of the fading, or an end of a code's curve, may mislead.
func (d *draft) warnOfFading(points []scenario.Point) {
	var low, high string
	for _, p := range points {
		if d.search == nil && (low == "" || high == "") { // a search gives these warnings with its answer
			ownLow, ownHigh := p.CodeEndWarnings()
			low, high = cmp.Or(low, ownLow), cmp.Or(high, ownHigh)
		}
	}
	d.caveats = append(d.caveats, slices.DeleteFunc([]string{low, high}, func(text string) bool { return text == "" })...)

	const steady = 0.1 // cycles, over which the correlation of h stays above 0.9
	cycles := func(p scenario.Point) float64 { return p.DopplerPerCU() * float64(p.Blocklength) }
	if p := slices.MaxFunc(points, func(a, b scenario.Point) int { return cmp.Compare(cycles(a), cycles(b)) }); cycles(p) > steady {
		d.caveats = append(d.caveats, fmt.Sprintf("at a Doppler frequency of %g Hz, an attempt of %d CUs lasts %.2g cycles, so a real gain would change within it; "+
			"the model keeps the gain of its first CU", p.DopplerHz, p.Blocklength, cycles(p)))
	}
	retriesInRealTime := func(p scenario.Point) bool { return fades(p) && p.CUTime > 0 && p.AttemptLimit() != 1 }
	if !d.Has("doppler") && d.use != ForAWGN && slices.ContainsFunc(points, retriesInRealTime) {
		d.caveats = append(d.caveats, "each attempt gets a fade of its own, as with frequency hopping; on one frequency a fade lasts, so give doppler, or doppler none to keep this")
	}
}
