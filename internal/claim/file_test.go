package claim

import (
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
)

func TestRowsFindTheirPoints(t *testing.T) {
	// The points are λ = 0.0123456789 with no limit and with 2 places, then λ = 0.1 with those.
	points := fixture.Sweep(t, fixture.Keys{"arrival_prob": "0.0123456789,0.1", "buffer": "none,2"}).Points
	const tail = "threshold_cu,ccdf\n"
	for _, c := range []struct {
		text   string
		chosen int    // by its number, or 0 for all
		want   string // the first digit of each point's value, or the error
		note   string
	}{
		{text: "arrival_prob,buffer," + tail + "0.1,2,8,0.4\n0.01235,,8,0.1\n1e-1,none,8,0.3\n0.0123456789,2.0,8,0.2\n", want: "1234"},
		{text: "Lambda;Buffer;threshold_cu;ccdf\n0,1;2;8;0,4\n0,10;2;12;0,1\n0,1;NA;8;0,3\n", want: "--34"},
		{text: "point," + tail + "2,8,0.2\n4,8,0.4\n", want: "-2-4"},
		{text: "point,lambda,buffer," + tail + "1,0.1,2,8,0.4\n", want: "---4"},
		{text: "lambda,buffer,metric,threshold_cu,exact\n0.1,2,delay,8,0.4\n0.1,2,age,8,0.9\n0.1,,delay,8,\n", want: "---4"},
		{text: "lambda,buffer," + tail + "0.1,2,8,0.4\n0.012,2,8,0.2\n", want: "---4", note: "1 row of c.csv, such as line 3, fit no point"},
		{text: "lambda,buffer,deadline," + tail + "0.1,2,,8,0.4\n0.1,,50,8,0.3\n", want: "---4", note: "such as line 3"},
		{text: "lambda,buffer,period," + tail + "0.1,2,,8,0.4\n", want: "---4"},

		// A table for one point may have any other columns.
		{text: "bound," + tail + "0.7,8,0.2\n0.6,12,0.1\n", chosen: 2, want: "2222", note: `"bound" was ignored`},
		{text: "n," + tail + "1000,8,0.2\n2000,12,0.1\n", chosen: 2, want: "2222", note: `line 2 has blocklength "1000", and point 2 has "4"`},

		{text: tail + "8,0.2\n", want: "describes one point, and 4 fit"},
		{text: "lambda," + tail + "0.1,8,0.2\n", want: "points 3 and 4, which differ in buffer"},
		{text: "lambda,buffer," + tail + "0.2,2,8,0.2\n", want: `line 2 has arrival_prob "0.2"`},
		{text: "n,threshold_cu,exact\n5,8,0.2\n", chosen: 1, want: "has no value for any chosen point"},
		{text: "lambda,buffer," + tail + "0.1,2,8,0.2\n0.1,two,8,0.2\n", want: `c.csv:3: buffer: "two" is no single value`},
		{text: "lambda,buffer," + tail + "0.1,2,8,0.2\n0.10,2,8,0.3\n", want: "already has another value"},
		{text: "lambda,buffer," + tail + "0.1,2,8,0.2\n,,12,0.1\n", want: `c.csv:3: arrival_prob: "" is empty`},
		{text: "lambda,buffer," + tail + "0.1,2,8,\n", want: `ccdf: "" is empty`},
	} {
		s := Selection{All: points, Chosen: points}
		if c.chosen > 0 {
			s.Chosen, s.ByNumber = points[c.chosen-1:c.chosen], true
		}
		f, err := parseText("c.csv", c.text, s)
		if err != nil {
			if !strings.Contains(err.Error(), c.want) || len(c.want) == len(points) {
				t.Errorf("%q: %v, want %s", c.text, err, c.want)
			}
			continue
		}
		got := ""
		for _, p := range points {
			if table, ok := f.about(p, link.Delay).(*Table); ok {
				got += string(rune('0' + int(10*table.rows[0].value+0.5)))
			} else {
				got += "-"
			}
		}
		if notes := strings.Join(f.notes, " "); got != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%q: got %s with the notes %q, want %s", c.text, got, notes, c.want)
		}
	}
}
