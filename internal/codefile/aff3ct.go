package codefile

import (
	"cmp"
	"fmt"
	"math"

	"github.com/shortq/shortq/internal/input"
)

func readAFF3CT(file, text string) (*Table, error) {
	t := &Table{HasSNR: true, HasBlocklength: true, HasInfoBits: true, file: file, slack: aff3ctSlack}
	faults := input.LineFaults{File: file}
	lines, unfinished := finalLines(text)
	traces := findTraces(lines, &faults)
	if len(unfinished) > 0 {
		const why = "is provisional, because the simulation ended before it finished that SNR"
		if len(traces) == 0 {
			return nil, input.Errorf("%s:%d: the only row %s; want a finished row", file, unfinished[0], why)
		}
		t.warn(unfinished[0], fmt.Sprintf("this row is left out%s: it %s", likewise(len(unfinished)-1), why))
	}
	if len(traces) == 0 {
		return nil, cmp.Or(faults.Err(),
			input.Errorf("%s: is AFF3CT's output, but has no rows under a column FER; want a BFER simulation", file))
	}
	for _, run := range traces {
		if err := t.addRun(run); err != nil {
			return nil, err
		}
	}
	return t, faults.Err()
}

func (t *Table) addRun(run *trace) error {
	if p := run.get("simulation.badframesreplay", "monitor.badframesreplay"); p.isOn() {
		return p.refuse(t.file, "decodes only the frames that failed in an earlier run, so its FER is no error rate; want that earlier run")
	}
	m, err := run.modem(t.file)
	if err != nil {
		return err
	}
	f, err := run.frame(t.file)
	if err != nil {
		return err
	}
	line := run.records[0].header.line
	if t.Channel != "" && t.Channel != m.channel {
		return input.Errorf("%s:%d: this run is on %s and those above on %s, whose CUs differ; want a file for each",
			t.file, line, m.channel, t.Channel)
	}
	t.Channel = m.channel
	// A last symbol that is not full is sent all the same.
	code := Code{Blocklength: (f.sent + m.bitsPerSymbol - 1) / m.bitsPerSymbol, InfoBits: f.payload}
	if code.Blocklength > maxBlocklength || code.InfoBits > maxInfoBits {
		return input.Errorf("%s:%d: the code has %s; want at most %d and %d",
			t.file, line, code.phrase(), maxBlocklength, maxInfoBits)
	}
	infoPerSymbol := float64(f.charged) / float64(f.sent) * float64(m.bitsPerSymbol)
	var checked *header
	for _, r := range run.records {
		if r.header != checked {
			if err := r.header.checkForAFF3CT(t.file); err != nil {
				return err
			}
			checked = r.header
		}
		row := Row{Code: code, Line: r.line, SNR: m.snr(r.symbolEnergy(infoPerSymbol))}
		if math.Abs(row.SNR) > maxSNR {
			r.faults.Add(r.line, fmt.Sprintf("snr_db %g", row.SNR), "is out of range; want -50 to 50 dB")
		}
		row.ErrorProb, row.Errors = r.rate()
		t.Rows = append(t.Rows, row)
	}
	return nil
}

func (h header) checkForAFF3CT(file string) error {
	if !h.has(esN0) && !h.has(ebN0) {
		return input.Errorf("%s:%d: the table has %s; want a column Es/N0 or Eb/N0",
			file, h.line, some(h.names, input.Quote, ", "))
	}
	return h.refuseRepeats(file)
}

// symbolEnergy returns Es/N0 in dB, which is Eb/N0 + 10 log10(b) for b information
// bits per symbol. Where a row has both, they confirm the sizes that gave b.
func (r *record) symbolEnergy(b float64) float64 {
	if !r.header.has(ebN0) {
		return r.decibels(esN0)
	}
	derived := r.decibels(ebN0) + 10*math.Log10(b)
	if !r.header.has(esN0) {
		return tidy(math.Round(derived*100) / 100) // as AFF3CT would have printed it
	}
	printed := r.decibels(esN0)
	if !r.spoiled && math.Abs(printed-derived) > 2*aff3ctSlack {
		r.fault(esN0, "does not follow from Eb/N0 and the sizes of the code; "+wantUnedited)
	}
	return printed
}
