package claim

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// parseTable reads a file that is for any one point, and returns its notes too.
func parseTable(text string, terms Terms) (*Table, string, error) {
	point := []scenario.Point{{Index: 1}}
	f, err := parseText("c.csv", text, Selection{Terms: terms, All: point, Chosen: point, ByNumber: true})
	if err != nil {
		return nil, "", err
	}
	for _, table := range f.tables {
		return table, strings.Join(f.notes, " "), nil
	}
	return nil, "", errors.New("no table")
}

func claimOf(text string) (validate.Claim, string, error) {
	table, notes, err := parseTable(input.Decode([]byte(text)), Terms{})
	if err != nil {
		return validate.Claim{}, "", err
	}
	s, _ := newSubject(scenario.Point{Link: testkit.Paper(link.Sync)}, link.Delay, new(sim.Tally), 0.95)
	return table.claim(s, reading{}), notes, nil
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for text, assumed := range map[string]string{
		"threshold_cu,ccdf\n200,0.345\n1000,0.0000696\n":                                                 "",
		"\ufeffThreshold-CU , CCDF\r\n\"1e3\",\"6.96E-05\"\r\n0200,.345\r\n":                             "",
		"threshold_cu;ccdf\n200;0,345\n1.000;6,96e−5\n":                                                  "",
		"My theorem, Fig. 2\n\nccdf\tnote\tthreshold_cu\n0.345\tcaf\xe9\t200\n\t\t\n6.96*10^-5\t\t1_000": "",
		"# threshold_cu ccdf\n2.000000e+02  3.45e-01\n1.000000e+03  6.96e-05\n":                          "",
		",threshold_cu,ccdf\n0,199.5,34.5%\n1,\"1,000\",0.00696%\n":                                      "",
		"threshold_cu,ccdf\n200.00000000000003,0.345\n999.9999999999999,6.96e-5\n":                       "",
		"| threshold_cu | ccdf |\n|---|--:|\n| 200 | 0.345 |\n| 1000 | 6.96e-5 |\n":                      "",

		"200,0.345\n1000,6.96e-05\n":                                        "line 1 on, column 1 is the threshold in CUs and column 2 is",
		"2.00e+02 3.45e-01\n1.00e+03 6.96e-05\n":                            "line 1 on, column 1 is",
		"200;0,345\n1000;6,96e-5\n":                                         "line 1 on, column 1 is",
		"200 0,345\n1000 6,96e-5\n":                                         "line 1 on, column 1 is",
		"0.345,200\n6.96e-5,1000\n":                                         "column 2 is the threshold",
		",0\n200,0.345\n1000,6.96e-5\n":                                     "line 2 on",
		"Figure 2\nd0,Pdv\n200,0.345\n1000,6.96e-5\n":                       `line 3 on, column 1 ("d0") is the threshold in CUs and column 2 ("Pdv")`,
		"Default Dataset,\nX,Y\n199.6, 0.345\n999.2, 6.96e-5\n":             `column 1 ("X")`,
		",0,1\n0,200,0.345\n1,1000,6.96e-5\n":                               `column 2 ("0") is the threshold`,
		"Tail for eps 0.28\n200 0.345\n1000 6.96e-5\n":                      "line 2 on",
		"| t | p |\n|:--|--|\n| 200 | 3.45e1% |\n| 1000 | 6.96e-3 % |\n":    `column 1 ("t")`,
		"100,0.28\nthreshold_cu,ccdf\n199.571,0.345\n1000,6.96e-5\n":        "Line 1 of c.csv stands above the header",
		"\"threshold_cu\" \"ccdf\"\n\"1\" 200 0.345\n\"2\" 1000 6.96e-05\n": `column 2 ("threshold_cu") is`,
		"\"d 0\" \"p\"\n\"7\" 200 0.345\n\"9\" 1000 6.96e-05\n":             `column 2 ("d 0") is`,
		"t p\n1 200 0.345\n2 1000 6.96e-05\n":                               `column 2 ("t") is`,
		"\"1\" 200 0.345\n\"2\" 1000 6.96e-05\n":                            "column 2 is the threshold",
		"\"\",\"t\",\"p\"\n\"1\",200,0.345\n\"2\",1000,6.96e-05\n":          `column 2 ("t") is`,
	} {
		c, said, err := claimOf(text)
		switch {
		case err != nil || !slices.Equal(c.Thresholds, []int64{200, 1000}) || c.Tail(200) != 0.345 || c.Tail(1000) != 6.96e-5:
			t.Errorf("%q: thresholds %v, error %v", text, c.Thresholds, err)
		case !strings.Contains(said, assumed) || assumed == "" && said != "":
			t.Errorf("%q: said %q, want %q", text, said, assumed)
		case !testkit.Close(c.Error(200), 5e-4, 1e-3):
			t.Errorf("%q: rounding of %g, want half a unit in the last digit", text, c.Error(200))
		}
	}
}

func TestShortValuesAreNotTakenAsVague(t *testing.T) {
	c, _, err := claimOf("threshold_cu,ccdf\n1,1\n2,0.5\n3,0.123456\n4,0\n")
	if err != nil {
		t.Fatal(err)
	}
	for _, threshold := range c.Thresholds {
		if c.Error(threshold) > 1e-5 {
			t.Errorf("%g is taken to be within %g", c.Tail(threshold), c.Error(threshold))
		}
	}
}

func TestTableFaults(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n":                                       "has no lines with a threshold",
		"0.5\n0.25\n":                                 "has no lines with a threshold",
		"threshold_cu,ccdf\n":                         "no rows",
		"threshold_cu,ccdf,ccdf\n1,1,1\n":             "twice",
		"threshold_cu,ccdf\n200,0,345\n":              "c.csv:2: has 3 cells",
		"threshold_cu,ccdf\n200,1\n300,\n":            "c.csv:3: ccdf: \"\" is empty",
		"threshold_cu,ccdf\n#N/A,0.5\n3,0.1\n":        "c.csv:2: threshold_cu",
		"threshold_cu,ccdf\n9,0.5\n1.000,0.1\n":       "ambiguous",
		"threshold_cu,ccdf\n200,34.5\n300,12\n":       "above 1",
		"threshold_cu,ccdf\n1,1\n2,0.5\n3,-0.1\n":     "c.csv:4: ccdf: -0.1 is negative",
		"threshold_cu,ccdf\n-1,0.1\n":                 "out of range",
		"threshold_cu,ccdf\n2,0.4\n2,0.3\n":           "already has another value",
		"threshold_cu,ccdf\n2,0.40\n3,0.90\n":         "not a CDF",
		"threshold_cu;ccdf\n1;1\n1.000;1e-3\n":        "ambiguous",
		"d1,d2,ccdf\n500,200,0.02\n":                  "has 3 columns",
		"200 0.9\n300,0.12\n500,0.014\n":              "c.csv:1: has another separator",
		"100,\n300,0.12\n500,0.014\n":                 "c.csv:1: ccdf",
		"1,0\n2,0\n3,0\n4,-0.46\n":                    "as logarithms are",
		"100,NaN\n200,0.3\n":                          "c.csv:1: ccdf: \"NaN\" is NaN",
		"t,p\n,1\n200,0.3\n":                          `c.csv:2: threshold_cu: "" is empty`,
		"NaN,1\n200,0.3\n":                            "c.csv:1: threshold_cu",
		"1,0.9,0.99\n2,0.5,0.9\n":                     "has 3 columns",
		"100,200,300,400\n1,0.3,0.1,0.04\n":           "with a row for each threshold",
		"t,p\n100,0\n200,-0.46\n300,-0.92\n9e3,-Inf":  "as logarithms are",
		"```csv\n100,1\n200,0.3\n```\n":               "c.csv:1: is a Markdown code fence",
		"100 & 1 \\\\\n200 & 0.3 \\\\\n":              "is LaTeX",
		"threshold_cu,ccdf\n2,$10^{-1}$\n3,$10^{-2}$": "is LaTeX, not a plain number such as 1.4e-2; want a probability (and 1 more like it)",
	} {
		if _, _, err := claimOf(text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want one line with %s", text, err, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	f.Add("title\nthreshold_cu;ccdf\n200;0,345\n1.000;6,96e-5\n")
	f.Add("threshold_cu,ccdf\n\"1,000\",5%\n")
	f.Add("\"t\" \"p\"\n\"1\" 2 0.5\n\"2\" 2.5 0.25\n")
	f.Fuzz(func(t *testing.T, text string) {
		c, _, err := claimOf(text)
		if err == nil && (len(c.Thresholds) == 0 || !slices.IsSorted(c.Thresholds)) {
			t.Fatalf("thresholds %v", c.Thresholds)
		}
		for _, threshold := range c.Thresholds {
			if tail, rounding := c.Tail(threshold), c.Error(threshold); !(tail >= 0 && tail < 1.001) || !(rounding >= 0) || math.IsInf(rounding, 0) {
				t.Fatalf("at %d: %g ± %g", threshold, tail, rounding)
			}
		}
	})
}

func TestThresholdsInOtherUnits(t *testing.T) {
	point := scenario.Point{Index: 1, Link: testkit.Paper(link.Sync), CUTime: 5e-7}
	read := func(text string, p scenario.Point) (validate.Claim, string, error) {
		points := []scenario.Point{p}
		f, err := parseText("c.csv", text, Selection{All: points, Chosen: points})
		if err != nil {
			return validate.Claim{}, "", err
		}
		s, _ := newSubject(p, link.Delay, new(sim.Tally), 0.95)
		return f.about(p, link.Delay).(*Table).claim(s, reading{}), strings.Join(f.notes, " "), nil
	}
	for text, said := range map[string]string{
		"delay_ms,ccdf\n0.1,0.345\n0.3,0.01\n":                          "in ms (a CU is 500 ns)",
		"ccdf,delayMs\n0.345,0.1\n0.01,0.3\n":                           `column 2 ("delayMs") is the threshold in ms`,
		"Delay (µs);P\n100;0,345\n300;0,01\n":                           "in us",
		"# latency in seconds, tail\n1e-4, 0.345\n3e-4, 0.01\n":         "in s (",
		"t [ms]  P [%]\n0.1 34.5\n0.3 1.0\n":                            "in percent",
		"n,threshold_ms,ccdf\n100,0.1,0.345\n100,0.3,0.01\n":            "in ms",
		"n (us),threshold_cu,ccdf (%)\n50,200,34.5\n50,600,1%\n9,1,1\n": "in percent. 1 row of c.csv",
		"Delay ($\\mu$s),ccdf\n100,0.345\n300,0.01\n":                   "in us",
		"t (\\mu\\mathrm{s}),p\n100,0.345\n300,0.01\n":                  "in us",
		"t (\\mus),p\n100,0.345\n300,0.01\n":                            "in us",
		"t,PMF\n200,0.345\n600,0.01\n":                                  `Warning: column 2 ("PMF") is tested as a tail`,
		"0.1ms,0.345\n300 us,0.01\n":                                    "the unit of each cell",
		"threshold_cu,ccdf\n0.1ms,0.345\n0.3ms,0.01\n":                  "the unit of each cell",
		"delay_frames,ccdf\n2,0.345\n6,0.01\n":                          "in frames",
		"threshold_ms,threshold_cu,ccdf\n7,200,0.345\n9,600,0.01\n":     "",
		"s,delays\n200,0.345\n600,0.01\n":                               "in CUs",
		"delays,p\n200,0.345\n600,0.01\n":                               "in CUs",
	} {
		c, notes, err := read(text, point)
		if err != nil || !slices.Equal(c.Thresholds, []int64{200, 600}) || c.Tail(200) != 0.345 || c.Tail(600) != 0.01 || !strings.Contains(notes, said) {
			t.Errorf("%q: thresholds %v, notes %q, error %v", text, c.Thresholds, notes, err)
		}
	}
	for header, warns := range map[string]bool{
		"t,lower bound at load 33%": true, "t,ccdf eps=10%": true, "t,load_33%": true, "t,ccdf@10%": true, "t,ccdf (load 33%)": true, "t,eps10%": true,
		"T_s,ccdf": true, "t for n = 2 ms,p": true, "delay_TTI_1_ms,p": true, "delay (TTI 0.5 ms),p": true, "d_0_sec,p": true,
		"delay in CU(s),ccdf": false, "t,P_s": false, "t,Ps": false, "t,ccdf deadline 2 ms": false, "t,share of frames": false,
	} {
		c, notes, err := read(header+"\n200,0.345\n600,0.01\n", point)
		if err != nil || !slices.Equal(c.Thresholds, []int64{200, 600}) || c.Tail(200) != 0.345 || strings.Contains(notes, "is not read in") != warns {
			t.Errorf("%s has no unit, and gives %q, %v", header, notes, err)
		}
	}
	for _, header := range []string{"MS", "Ms", "d0_ms", "tMs", "t (mS)", "delay at 10 dB [ms]", "t_in_ms"} {
		if c, notes, err := read(header+",p\n0.1,0.345\n", point); err != nil || !slices.Equal(c.Thresholds, []int64{200}) {
			t.Errorf("%s is in ms, and gives %q, %v", header, notes, err)
		}
	}
	for _, header := range []string{"delay_s", "Time(s)", "t (s)", "t [s]", "t/s", "t in s", "d_0 (s)", "t(s)", "$t$ ($s$)", "sec"} {
		if c, notes, err := read(header+",p\n1e-4,0.345\n", point); err != nil || !slices.Equal(c.Thresholds, []int64{200}) {
			t.Errorf("%s is in seconds, and gives %q, %v", header, notes, err)
		}
	}
	if _, _, err := read("0.1,0.345\n0.3ms,0.01\n", point); err == nil || !strings.Contains(err.Error(), `c.csv:1: threshold: "0.1" has no unit`) {
		t.Errorf("a unit on the last row alone gives %v", err)
	}
	point.CUTime = 0
	if _, _, err := read("delay_ms,ccdf\n0.1,0.345\n", point); err == nil || !strings.Contains(err.Error(), "the run has no cu_time") {
		t.Errorf("times without a cu_time give %v", err)
	}
}

func TestATableMayRiseOnlyAsFarAsItsTermsAllow(t *testing.T) {
	const bump = "threshold_cu,ccdf\n10,0.901\n20,0.101\n30,0.131\n40,0.001\n"
	for _, c := range []struct {
		text    string
		terms   Terms
		refused bool
	}{
		{bump, Terms{}, true},
		{bump, Terms{Tolerance: 0.1}, true},
		{bump, Terms{Tolerance: 0.2}, false},
		{bump, Terms{From: 30}, false},
		{bump, Terms{To: 29}, false},
		{bump, Terms{UpperBound: true}, false},
		{"10,0.05\n20,0.6\n30,0.3\n40,0.05\n", Terms{}, true},
		{"10,0.90\n20,0.10\n30,0.11\n40,0.01\n", Terms{}, false},
		{"10,0.90\n20,0.10\n30,0.11\n31,0.12\n40,0.01\n", Terms{}, true}, // in steps that rounding could each explain
	} {
		if _, _, err := parseTable(c.text, c.terms); (err != nil) != c.refused || err != nil && !strings.Contains(err.Error(), "histogram") {
			t.Errorf("%q %+v: %v", c.text, c.terms, err)
		}
	}
}
