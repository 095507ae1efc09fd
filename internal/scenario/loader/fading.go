package loader

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/codefile"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// This file has the checks of fading, and of a real code under fading or with HARQ.

func fades(p scenario.Point) bool { return p.Channel.Model() == channel.Rayleigh }

// hasCodeRows reports whether some point takes a row of the code file as it is, with neither fading nor HARQ.
func hasCodeRows(s *scenario.Scenario) bool {
	lacks := func(key string) bool {
		return len(s.Values(key)) == 0 || slices.ContainsFunc(s.Values(key), func(p scenario.Point) bool { return p.Channel == "" && p.HARQ == "" })
	}
	return lacks("channel") && lacks("harq")
}

// wordsWithCode has the values that two keys may have beside a code file, the default first, and why they may have no other.
var wordsWithCode = []struct {
	key   string
	words []string
	why   string
}{
	{"channel", []string{"awgn", "rayleigh"}, "the file has the code's own error rates; want rayleigh for fading, or awgn for none"},
	{"harq", []string{"none", "chase"}, "the file has no error rates of a longer codeword; want chase or none"},
}

// dropChannelForCode removes a file's channel and HARQ, which were those of another code than the flag --code-file gives.
// With doppler they stay, since that key has no meaning without them.
func (d *draft) dropChannelForCode(flags map[string]string) {
	_, hasCode := flags["code_file"]
	if _, hasDoppler := flags["doppler"]; !hasCode || hasDoppler || d.Has("doppler") || d.Has("code_file") {
		return
	}
	for _, allowed := range wordsWithCode {
		_, isFlag := flags[allowed.key]
		if e := d.entries[allowed.key]; e != nil && !isFlag && (len(e.Items) > 1 || d.Word(allowed.key) != allowed.words[0]) {
			d.codeCaveats = append(d.codeCaveats, fmt.Sprintf("%s: is left out, since --code-file replaces it; for %[3]s, add --%[2]s %[3]s", e.Where, allowed.key, allowed.words[1]))
		}
		delete(d.entries, allowed.key)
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
	case table.Fading != "" && slices.ContainsFunc(s.Values("channel"), fades):
		d.codeCaveats = append(d.codeCaveats, fmt.Sprintf("%s: the file mentions %s; if its rates were measured under fading, channel rayleigh fades them a second time",
			filepath.Base(s.Values("code_file")[0].CodeFile), table.Fading))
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
	} else if len(raised) > 0 && len(d.codeCaveats) < maxRowWarnings {
		d.codeCaveats = append(d.codeCaveats, fmt.Sprintf("%s: the error rate rises after the row at %.4g dB; for fading and HARQ, each row gets the highest rate of itself and the rows after it",
			filepath.Base(s.Values("code_file")[0].CodeFile), raised[0].SNR))
	}
	return curve
}

// warnOfFading warns where the model of the fading, or a code's curve, may mislead.
func (d *draft) warnOfFading(sweep *scenario.Sweep) {
	points := sweep.Points
	if d.search == nil { // a search gives these warnings with its answer
		d.caveats = append(d.caveats, sweep.Scenario.FadingWarnings(points)...)
	}
	retriesInRealTime := func(p scenario.Point) bool { return fades(p) && p.CUTime > 0 && p.AttemptLimit() != 1 }
	if !d.Has("doppler") && d.use != ForAWGN && slices.ContainsFunc(points, retriesInRealTime) {
		d.caveats = append(d.caveats, "each attempt gets a fade of its own, as with frequency hopping; on one frequency a fade lasts, so give doppler, or doppler none to keep this")
	}
}
