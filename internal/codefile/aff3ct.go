package codefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/input"
)

func readAFF3CT(file, text string, where Where) (*Table, error) {
	t := &Table{HasSNR: true, HasBlocklength: true, HasInfoBits: true, file: file, slack: aff3ctSlack, where: where}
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
	if err := t.chooseAmong(traces); err != nil {
		return nil, cmp.Or(faults.Err(), err)
	}
	var first modem
	var records []record
	for _, run := range traces {
		if len(run.records) == 0 {
			continue
		}
		if p := run.get("simulation.badframesreplay", "monitor.badframesreplay"); p.isOn() {
			return nil, p.refuse(file, "decodes only the frames that failed in an earlier run, so its FER is no error rate; want that earlier run")
		}
		m, err := run.modem(file)
		if err != nil {
			return nil, err
		}
		if first = cmp.Or(first, m); m.channelName() != first.channelName() {
			return nil, input.Errorf("%s:%d: this run is on %s and those above on %s, whose CUs differ; want a file for each",
				file, run.records[0].header.line, m.channelName(), first.channelName())
		}
		if err := t.addRun(run, m); err != nil {
			return nil, err
		}
		records = append(records, run.records...)
	}
	t.Channel = first.channel
	t.warnOfDamage(records)
	if first.otherChannel != "" {
		t.listPoints(first.otherChannel, records, &faults)
	}
	return t, faults.Err()
}

// chooseAmong leaves each run with the records that meet the table's conditions.
func (t *Table) chooseAmong(runs []*trace) error {
	var all []record
	runOf := map[int]*trace{} // by line
	for _, run := range runs {
		for _, r := range run.records {
			all, runOf[r.line] = append(all, r), run
		}
		run.records = nil
	}
	chosen, err := t.choose(all)
	for _, r := range chosen {
		runOf[r.line].records = append(runOf[r.line].records, r)
	}
	return err
}

func (t *Table) warnOfDamage(records []record) {
	damaged := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return len(r.cells) == len(r.header.names) })
	if len(damaged) > 0 {
		t.warn(damaged[0].line, fmt.Sprintf("this row is damaged in its timing columns%s; its error rate agrees with its counts, and is used",
			likewise(len(damaged)-1)))
	}
}

// listPoints makes the table one of points with no SNR. It refuses a code that has two rows at the same
// noise, which is in the first column. The table's row i must have come from records[i].
func (t *Table) listPoints(channel string, records []record, faults *input.LineFaults) {
	t.HasSNR, t.listsPoints = false, true
	type point struct {
		Code
		noise string
	}
	lines := map[point]int{}
	for i, r := range records {
		p := point{t.Rows[i].Code, plainLabel(r.at(0))}
		if lines[p] > 0 {
			faults.Add(r.line, fmt.Sprintf("repeats the point of line %d,", lines[p]), "at the same noise; keep one decoder or setting in a file")
		}
		lines[p] = r.line
	}
	last := records[len(records)-1]
	note := fmt.Sprintf("the channel %s has no SNR that snr_db could stand for, so each row is a point with only its error_prob", channel)
	if len(t.where) == 0 {
		note += "; code_where chooses one, as in " + input.Quote(Where{{last.header.names[0], last.at(0)}}.String())
	}
	t.warn(records[0].header.line, note)
}

func (t *Table) addRun(run *trace, m modem) error {
	f, err := run.frame(t.file)
	if err != nil {
		return err
	}
	line := run.records[0].header.line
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
			if err := r.header.checkForAFF3CT(t.file, m); err != nil {
				return err
			}
			checked = r.header
		}
		row := Row{Code: code, Line: r.line}
		if m.otherChannel == "" {
			row.SNR = m.snr(r.symbolEnergy(infoPerSymbol))
		}
		if math.Abs(row.SNR) > maxSNR {
			r.faults.Add(r.line, fmt.Sprintf("snr_db %g", row.SNR), "is out of range; want -50 to 50 dB")
		}
		row.ErrorProb, row.Errors = r.rate()
		t.Rows = append(t.Rows, row)
	}
	return nil
}

func (h header) checkForAFF3CT(file string, m modem) error {
	if m.otherChannel == "" && !h.has(esN0) && !h.has(ebN0) {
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
