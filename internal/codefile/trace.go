package codefile

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// AFF3CT prints its parameters in sections, and then a table:
//
//	# * Modem ---------------
//	#    ** Type       = BPSK
//	#  Es/N0 | Eb/N0 ||  FRA |  FE |      FER ||    ET/RT
//	   -3.01 |  0.00 ||  167 | 163 | 9.76e-01 || 00h00'00
var (
	sectionLine   = regexp.MustCompile(`^#\s*\*\s+(\w+)\s+-{3}`)
	parameterLine = regexp.MustCompile(`^#\s*\*\*([^=]+)=(.*)`)
	namesLine     = regexp.MustCompile(`^#.*\|\s*FER\s*(\||$)`)
	aff3ctMark    = regexp.MustCompile(`(?m)^\s*#.*(FAST FORWARD ERROR CORRECTION|\* Simulation ---|\|\s*FRA\s*\|)`)
)

func isAFF3CT(text string) bool { return aff3ctMark.MatchString(text) }

// A trace is the output of one run of AFF3CT. A file may hold several.
type trace struct {
	parameters map[string]parameter // by section and bare name, as in "modem.type"
	records    []record
}

type parameter struct {
	line        int
	name, value string
}

// findTraces returns the runs that have rows.
func findTraces(lines []string, faults *input.LineFaults) []*trace {
	var traces []*trace
	var table *header // of the current run, once its table has begun
	current, section := newTrace(), ""
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if m := sectionLine.FindStringSubmatch(line); m != nil {
			section = bare(m[1])
			if section == "simulation" || table != nil {
				current, table = newTrace(), nil
			}
		} else if m := parameterLine.FindStringSubmatch(line); m != nil {
			current.set(section, parameter{line: i + 1, name: strings.TrimSpace(m[1]), value: strings.TrimSpace(m[2])})
		}
		switch {
		case len(line) <= longestHeader && namesLine.MatchString(line):
			table = new(newHeader(i+1, splitAtBars(line[1:])))
		case line == "" || line[0] == '#':
		case line == "[metadata]" || line == "Run command:": // how the project's references begin
			current, table = newTrace(), nil
		case table == nil:
			if isRow(line) {
				faults.Add(i+1, "is a row", "without a line above it that names the columns, FER among them")
			}
		case len(splitAtBars(line)) != len(table.names) && !table.keepsMeasurements(line):
			faults.Add(i+1, input.Quote(line), "is not a whole row of the table; delete it, or start it with #")
		default:
			if len(current.records) == 0 {
				traces = append(traces, current)
			}
			current.records = append(current.records,
				record{header: table, line: i + 1, cells: splitAtBars(line), faults: faults})
		}
	}
	return traces
}

// keepsMeasurements reports whether a row with the wrong number of cells is damaged only behind the
// columns that are read, where the throughput and the time are. The counts must be there, since they
// confirm the rate. A line that could be two rows, or a provisional one, does not pass.
func (h header) keepsMeasurements(line string) bool {
	read, cells := slices.Max(slices.Collect(maps.Values(h.index)))+1, splitAtBars(line)
	return len(cells) >= read && len(cells) < len(h.names)+read-1 && !strings.Contains(line, "*") &&
		isNumber(h.cell(cells, errorCount)) && isNumber(h.cell(cells, frameCount))
}

func newTrace() *trace { return &trace{parameters: map[string]parameter{}} }

// set records a parameter, unless the section already has a parameter of that name. The later
// ones belong to its subsections.
func (t *trace) set(section string, p parameter) {
	key := section + "." + bare(p.name)
	if _, ok := t.parameters[key]; !ok {
		t.parameters[key] = p
	}
}

// get returns the parameter for the first key that is present, since versions of AFF3CT name
// them differently. The parameter's line is 0 if no key is present.
func (t *trace) get(keys ...string) parameter {
	for _, key := range keys {
		if p, ok := t.parameters[key]; ok {
			return p
		}
	}
	return parameter{}
}

func (p parameter) isOn() bool {
	return strings.EqualFold(p.value, "on") || strings.EqualFold(p.value, "yes")
}

// refuse returns a fault that cites the parameter.
func (p parameter) refuse(file, problem string) error {
	return input.Errorf("%s:%d: %s = %s %s", file, p.line, input.Quote(p.name), input.Quote(p.value), problem)
}

func splitAtBars(line string) []string {
	cells := strings.Split(strings.ReplaceAll(line, "||", "|"), "|")
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}
