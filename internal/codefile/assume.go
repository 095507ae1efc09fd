package codefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// likelySpellings match the names that probably mean a quantity. Such a column is read only if
// the table cannot do without it, and a warning then says so. The names err0 and trials0 are
// OpenAirInterface's, for the first transmission.
var likelySpellings = map[quantity]*regexp.Regexp{
	snrDB:      regexp.MustCompile(`^(eff|effective)?(snrs?|sinrs?|snir|cinr|cnr)(eff|values?|points?|range)?((in)?db)?$`),
	errorCount: regexp.MustCompile(`^(err0|(total|nb|n|num)?((block|blk|frame|packet|codeword|tb)err(or)?s?(count)?|failures|(failed|error)(frames|blocks|packets)))$`),
	frameCount: regexp.MustCompile(`^(trials0|(total|processed|simulated|nb|n|num)?(frames|blocks|packets|trials|codewords|tbs?sent)|numtb|blockcount)$`),
}

var (
	countsBlocks     = regexp.MustCompile(`^fe$|block|blk|frame|packet|word|tb`)
	countsSentBlocks = regexp.MustCompile(`^(total|nb|n|num)?(code|transport|tx|sent|transmitted)blocks$`)
	aboutBits        = regexp.MustCompile(`^(ber|biterror(rate|ratio)|(n|num|total)?bits)$`)
)

// assume takes a column for a quantity that the header lacks, if just one has a likely name.
func (h header) assume(q quantity) {
	matches := h.columnsWith(func(name string) bool { return likelySpellings[q].MatchString(bare(name)) })
	if !h.has(q) && len(matches) == 1 {
		h.index[q] = matches[0]
	}
}

// assumeSNR looks for a likely name of the SNR, unless the sizes alone tell the rows apart. Such
// a table needs no SNR, and its points keep the names that they have in result folders.
func (l *layout) assumeSNR(lines []string) {
	needed := !l.has(blocklength) && !l.has(infoBits)
	seen := map[[2]string]bool{}
	for _, line := range lines[l.line:] {
		if cells := l.Split(line); !needed && l.isRow(line) {
			size := [2]string{l.cell(cells, blocklength), l.cell(cells, infoBits)}
			needed, seen[size] = seen[size], true
		}
	}
	if needed {
		l.assume(snrDB)
	}
}

// noteAssumptions gives one warning that says how the doubtful columns were read. It refuses
// counts of errors that may well be counts of bits.
func (t *Table) noteAssumptions(l *layout) error {
	if l.isHeadless {
		t.warn(l.line+1, "there is no header, so the first column is taken for snr_db, the SNR of a CU in dB (not Eb/N0, Es/N0 or a ratio), "+
			"and the second for the block error rate (not the BER); if they are, add the first line "+l.suggestedHeader())
		return nil
	}
	var notes []string
	if name := l.name(snrDB); t.HasSNR && (quantityOf(name) == "" || !l.saysDecibels()) {
		notes = append(notes, fmt.Sprintf("the column %s is taken as the SNR of a CU in dB, not as Eb/N0, Es/N0 or a ratio; "+
			"if it is, name it snr_db", input.Quote(name)))
	}
	if errors, frames := l.name(errorCount), l.name(frameCount); !l.has(errorProb) {
		saysBlocks := countsBlocks.MatchString(bare(errors))
		if i := slices.IndexFunc(l.names, func(name string) bool { return aboutBits.MatchString(bare(name)) }); i >= 0 && !saysBlocks {
			return input.Errorf("%s:%d: beside %s, the column %s may count bits; if it counts the blocks in error, name it block_errors",
				t.file, l.line, input.Quote(l.names[i]), input.Quote(errors))
		}
		isRival := func(name string) bool {
			return name != frames && (likelySpellings[frameCount].MatchString(bare(name)) || countsSentBlocks.MatchString(bare(name)))
		}
		if i := slices.IndexFunc(l.names, isRival); i >= 0 {
			return input.Errorf("%s:%d: the errors could be out of the column %s or out of %s; keep only the one that counts codewords, or add a column error_prob",
				t.file, l.line, input.Quote(frames), input.Quote(l.names[i]))
		}
		if !saysBlocks || quantityOf(errors) == "" || quantityOf(frames) == "" || namesOtherThings(errors, frames) {
			notes = append(notes, fmt.Sprintf("the error rate is taken as %s / %s, both counting blocks and not bits; "+
				"if they do, name them block_errors and frames", input.Quote(errors), input.Quote(frames)))
		}
	}
	if notes != nil {
		t.warn(l.line, strings.Join(notes, ". Also, "))
	}
	return nil
}

// namesOtherThings reports two counts of which one is of packets and the other is not. A packet may have several blocks.
func namesOtherThings(errors, frames string) bool {
	return strings.Contains(bare(errors), "packet") != strings.Contains(bare(frames), "packet")
}

func (h header) saysDecibels() bool { return strings.HasSuffix(bare(h.name(snrDB)), "db") }
