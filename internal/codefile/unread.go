package codefile

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// sionnaToCSV is a program for jq that turns one of Sionna's tables into a long table.
const sionnaToCSV = `"mcs,cbs,snr_db,bler", (.category[].index[].MCS | to_entries[] | .key as $m | .value | .SNR_db as $s | ` +
	`.CBS | to_entries[] | [$m, .key] + ([$s, .value.BLER] | transpose[]) | @csv)`

const wantCSV = "a CSV file with the header snr_db,error_prob"

// otherFormats are the formats of text that are not read, each with the way to convert it. The first match counts.
var otherFormats = []struct {
	mark         *regexp.Regexp
	name, advice string
}{
	{regexp.MustCompile(`(?s)^\s*\{.*"MCS".*"(CBS|SNR_db)"`), "a BLER table of Sionna, in JSON",
		"convert it with jq -r '" + sionnaToCSV + "' FILE > table.csv, and choose a curve with code_where, as in mcs=3,cbs=100"},
	{regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{\d-])`), "JSON or a list in brackets", "write its SNRs and block error rates as " + wantCSV},
	{regexp.MustCompile(`DoubleTuple|SnrPerTable|BlerForSinr`), "a table in the C++ source of ns-3 or 5G-LENA",
		"copy the SINRs and the error rates of one MCS and block size into the two columns of " + wantCSV},
	{regexp.MustCompile(`\\addplot|\\begin\{(tabular|axis|tikzpicture)`), "LaTeX source", "copy the numbers of one curve into " + wantCSV},
	{regexp.MustCompile(`^# Created by Octave`), "a data file of Octave", "load it, and call csvwrite('table.csv', [snr_db(:) bler(:)])"},
}

// binaryFormats are the formats that are not text, by their extensions.
var binaryFormats = []struct{ extensions, name, advice string }{
	{".mat", "a MAT-file", "load it in MATLAB, and call writetable(table(snr_db(:), bler(:), 'VariableNames', {'snr_db', 'bler'}), 'table.csv')"},
	{".npy .npz .pkl .pickle", "a data file of Python", "load it, and call numpy.savetxt('table.csv', numpy.c_[snr_db, bler], header='snr_db bler')"},
	{".xlsx .xls .ods", "a spreadsheet", "save the sheet as " + wantCSV},
}

// refuseBinary returns a fault that names the format of a file that could not be read as text, or nil if that is unknown.
func refuseBinary(path string) error {
	for _, f := range binaryFormats {
		if _, err := os.Stat(path); err == nil && slices.Contains(strings.Fields(f.extensions), strings.ToLower(filepath.Ext(path))) {
			return input.Errorf("%s: is %s, which is not read; %s", path, f.name, f.advice)
		}
	}
	return nil
}

// refuseFormat returns a fault that names the format of a file that could not be read, or nil if that is unknown.
func refuseFormat(file, text string) error {
	const looked = 1 << 16 // bytes
	for _, f := range otherFormats {
		if f.mark.MatchString(text[:min(len(text), looked)]) {
			return input.Errorf("%s: is %s, which is not read; %s", file, f.name, f.advice)
		}
	}
	return nil
}

var (
	bitRateName   = regexp.MustCompile(`(?i)(^|[^a-z])([bs]er([^a-z]|$)|(bit|symbol)[ _-]?error[ _-]?(rat|prob))`)
	blockRateName = regexp.MustCompile(`(?i)bler|(^|[^a-z])[fpw]er([^a-z]|$)`)
)

// refuseColumns returns the fault of a table in which no column is known to give the block error
// rate. It takes the line above the first row of numbers for the header, and advises by its names.
func refuseColumns(file string, lines []string) error {
	const lacks = "has no header with error_prob, bler or fer, or with errors and frames"
	h := lineAboveNumbers(lines)
	pick := func(pattern *regexp.Regexp) []string {
		return slices.DeleteFunc(slices.Clone(h.names), func(name string) bool { return !pattern.MatchString(name) })
	}
	var advice string
	switch blocks, bits := pick(blockRateName), pick(bitRateName); {
	case h.line == 0:
		return input.Errorf("%s: is no result file of AFF3CT, and %s; want a first line such as snr_db,blocklength,info_bits,error_prob, but it begins %s",
			file, lacks, input.Quote(lines[0]))
	case len(blocks) > 0:
		advice = "rename the column of the curve that you want to error_prob: " + some(blocks, input.Quote, " or ")
	case len(bits) > 0:
		advice = input.Quote(bits[0]) + " is a rate of bit or symbol errors, which does not give the block error rate of a code; measure that too"
	case len(h.names) > 2:
		advice = "it has " + some(h.names, input.Quote, ", ") + ". If each column is a curve, rename the one that you want to error_prob, and its SNR in dB to snr_db"
	case slices.ContainsFunc(h.names, isNumber):
		advice = "without one, every row must be two numbers, and this one has " + some(h.names, input.Quote, " and ")
	default:
		advice = "it has " + some(h.names, input.Quote, ", ") + ". If they are the SNR in dB and the block error rate, name them snr_db and error_prob"
	}
	return input.Errorf("%s:%d: %s; %s", file, h.line, lacks, advice)
}

// lineAboveNumbers returns the first line of names that has as many cells as the row below it, or a header with line 0.
func lineAboveNumbers(lines []string) header {
	above := -1
	for i, line := range lines[:min(len(lines), sampleLines)] {
		if len(line) > longestHeader || strings.Trim(line, "-:"+input.Separators) == "" {
			continue
		}
		for _, separator := range input.Separators {
			l := newLayout(separator)
			if cells := l.Split(line); above >= 0 && len(cells) > 1 && !isComment(line) && slices.ContainsFunc(cells, isNumber) {
				names := l.Split(joinUnits.Replace(strings.TrimLeft(lines[above], "#% ")))
				if len(names) == len(cells) && !l.isAllNumbers(lines[above]) {
					return newHeader(above+1, names)
				}
			}
		}
		above = i
	}
	return header{}
}
