package codefile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

var fadingWord = regexp.MustCompile(`(?i:rayleigh|ric[ei]an|fading|\b[tc]dl([-_]?[a-e])?|_[tc]dl[-_]?[a-e]|[tc]dlchannel|(epa|eva|etu)[-_]?\d+)|\b(EPA|EVA|ETU)\b`)

func readCSV(file string, lines []string, where Where) (*Table, error) {
	l, err := findLayout(file, lines)
	if err != nil {
		return nil, err
	}
	t := &Table{
		HasSNR: l.has(snrDB), HasBlocklength: l.has(blocklength), HasInfoBits: l.has(infoBits),
		file: file, slack: baseSlack, where: where,
	}
	if err := t.checkColumns(l.header); err != nil {
		return nil, err
	}
	if err := t.noteAssumptions(&l); err != nil {
		return nil, err
	}
	t.warnOfUnused(l.header)
	faults := input.LineFaults{File: file}
	records, err := t.choose(l.records(lines, &faults))
	if err != nil {
		return nil, cmp.Or(faults.Err(), err)
	}
	t.Fading = fadingWord.FindString(strings.Join(lines[:l.line], " "))
	for _, r := range records {
		t.Fading = cmp.Or(t.Fading, fadingWord.FindString(lines[r.line-1]))
		row := Row{Line: r.line}
		if t.HasSNR {
			row.SNR = r.decibels(snrDB)
		}
		if t.HasBlocklength {
			row.Blocklength = int(r.whole(blocklength, 1, maxBlocklength))
		}
		if t.HasInfoBits {
			row.InfoBits = int(r.whole(infoBits, 1, maxInfoBits))
		}
		row.ErrorProb, row.Errors = r.rate()
		t.Rows = append(t.Rows, row)
	}
	switch err := faults.Err(); {
	case err != nil && l.isHeadless:
		return nil, errors.Join(err, l.refuseHeadless(file, "was read as an SNR and a block error rate"))
	case err != nil:
		return nil, err
	case l.isHeadless && len(t.Rows) > 0:
		return t, t.checkHeadless(&l, lines)
	}
	return t, t.checkLabels(l.header, records)
}

// conversions say how to get the SNR from a column that is often mistaken for it.
var conversions = map[quantity]string{
	esN0: "Es/N0 + 3.01 dB for BPSK, or Es/N0 where a CU is a complex symbol",
	ebN0: "Eb/N0 + 10 log10(info_bits / blocklength), and 3.01 dB more for BPSK",
}

// checkColumns refuses a header that gives no SNR or size for its error rates.
func (t *Table) checkColumns(h header) error {
	for _, q := range []quantity{esN0, ebN0} {
		if h.has(q) && !h.saysDecibels() {
			return input.Errorf("%s:%d: the column %s is %s, which is not the SNR; add a column snr_db, which is %s",
				t.file, h.line, input.Quote(h.name(q)), q, conversions[q])
		}
	}
	if !t.HasSNR && !t.HasBlocklength && !t.HasInfoBits {
		return input.Errorf("%s:%d: the header has %s; want snr_db, blocklength or info_bits beside the error rate. "+
			"Name the SNR snr_db if it is in dB; of a ratio, take 10 log10 first",
			t.file, h.line, some(h.names, input.Quote, ", "))
	}
	return nil
}

// warnOfUnused warns of the columns that are not read, if one of them might hold a missing quantity.
func (t *Table) warnOfUnused(h header) {
	var missing []string
	for _, q := range []quantity{snrDB, blocklength, infoBits} {
		if !h.has(q) {
			missing = append(missing, string(q))
		}
	}
	var unused []string
	for column, name := range h.names {
		// With conditions, the user knows that the labels only choose the curve.
		chooses := slices.ContainsFunc(t.where, func(c Condition) bool { return bare(c.Column) == bare(name) || labelNames.MatchString(bare(name)) })
		if name != "" && !h.reads(column) && !chooses && bare(name) != "ber" {
			unused = append(unused, name)
		}
	}
	if len(missing) > 0 && len(unused) > 0 {
		t.warn(h.line, fmt.Sprintf("not used: %s; rename any column that holds %s",
			some(unused, input.Quote, ", "), prose.List(missing, "or")))
	}
}

// records returns the lines of data that have the right number of cells.
func (l *layout) records(lines []string, faults *input.LineFaults) []record {
	var records []record
	written := map[quantity]input.Notation{}
	for i := l.line; i < len(lines); i++ {
		cells := l.Split(lines[i])
		if l.isOtherHeader(lines[i]) {
			faults.Add(i+1, "is a second header,", "with other columns; want one table in a file")
		}
		if !l.holdsData(lines, lines[i], cells) {
			continue
		}
		if !l.fits(cells) {
			faults.Add(i+1, "has "+prose.Count(len(cells), "cell"), fmt.Sprintf("where the header has %d; name every "+
				"column, and with decimal commas separate the columns by semicolons or tabs", len(l.names)))
			continue
		}
		for _, q := range []quantity{blocklength, infoBits, errorCount, frameCount} {
			notation := written[q]
			notation.Learn(l.cell(cells, q), l.cell(cells, errorProb)+l.cell(cells, snrDB))
			written[q] = notation
		}
		records = append(records, record{header: &l.header, line: i + 1, cells: cells, written: written, faults: faults})
	}
	return records
}
