package scenario

import (
	"strings"

	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/codefile"
	"github.com/shortq/shortq/internal/scenario/notation"
)

var (
	channels = wordsOrZero(Channel(channel.ComplexAWGN), Channel(channel.BiAWGN), Channel(channel.Rayleigh))
	harqs    = wordsOrZero(HARQ(channel.Chase), HARQ(channel.Incremental))
)

// radioKeys are the part of the table that ties a link to a real radio.
var radioKeys = []*Key{
	{
		Name: "channel", Help: "awgn (default), complex_awgn, bi_awgn, rayleigh",
		field: parameter(func(p *Point) *Channel { return &p.Channel }, channels),
		List:  true, BoundArgument: true, role: ofRadio, GoesWith: "snr_db", computed: Point.setsErrorProb,
		label: "%s", legend: "%s",
	},
	{
		Name: "harq", Help: "none (default), chase or incremental",
		field: parameter(func(p *Point) *HARQ { return &p.HARQ }, harqs),
		List:  true, role: ofRadio, GoesWith: "snr_db", computed: Point.setsErrorProb,
		label: "HARQ %s", legend: "HARQ %s",
	},
	{
		Name: "code_file", Help: "a real code's error rates: CSV or from AFF3CT",
		aliases: []string{"code", "bler_file", "fer_file"},
		field:   parameter(func(p *Point) *string { return &p.CodeFile }, texts("the path of a CSV file or of a result of AFF3CT")),
		OwnLink: true, role: ofRadio, unnamed: true,
		InsteadOf: "error_prob", Advice: "the file gives the error probability",
		Excludes:    []string{"bound"},
		WhyExcluded: "the file has the code's own error rates",
		label:       "%s", legend: "%s",
	},
	{
		Name: "code_table", Help: "the rows of code_file, as a stored run has them",
		field:    setting(func(s *Scenario) *string { return &s.CodeTable }, texts("the text of a CSV file")),
		GoesWith: "code_file", Generated: true,
	},
	{
		Name: "cu_time", Help: "length of a CU, like 0.5us, for times like 1ms",
		aliases:   []string{"symbol_time", "symbol_duration"},
		field:     parameter(func(p *Point) *CUTime { return &p.CUTime }, cuTimes()),
		InSeconds: true, numeric: true, indirect: true, variable: onlyIfChosen,
		unnamed: true, label: "CUs of %s", legend: "CUs of %s",
	},
}

// codeWhereKey stands apart from radioKeys, so that its column follows those of the older keys.
var codeWhereKey = &Key{
	Name: "code_where", Help: "a curve of code_file, like mcs=4,cbs=256",
	field: parameter(func(p *Point) *string { return &p.CodeWhere }, conditions()),
	List:  true, takesPairs: true, role: ofRadio, GoesWith: "code_file", unnamed: true,
	label: "%s", legend: "%s", YieldsName: true,
}

// conditions returns the rule of a list of conditions on a table's rows. The whole list is one value.
func conditions() rule[string] {
	return rule[string]{want: "column=value, or several, as in mcs=4,cbs=256", read: func(v notation.Reader) []string {
		var parts []string
		for _, it := range v.Items {
			parts = append(parts, it.Text)
		}
		text := strings.Join(parts, ",")
		where, err := codefile.ParseWhere(text)
		if whole := (notation.Item{Where: v.Where}); err != nil {
			v.Reject(whole, text, err.Error())
		} else if len(where) == 0 {
			v.Reject(whole, text, "is empty")
		}
		return []string{where.String()}
	}}
}
