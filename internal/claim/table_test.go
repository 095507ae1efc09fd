package claim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

func claimOf(text string) (validate.Claim, error) {
	table, err := parseTable("c.csv", input.Decode([]byte(text)), false)
	if err != nil {
		return validate.Claim{}, err
	}
	return table.claim(testkit.Paper(link.Sync), nil, reading{})
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"threshold_cu,ccdf\n200,0.345\n1000,0.0000696\n",
		"\ufeffThreshold-CU , CCDF\r\n\"1e3\",\"6.96E-05\"\r\n0200,.345\r\n",
		"threshold_cu;ccdf\n200;0,345\n1.000;6,96e−5\n",
		"My theorem, Fig. 2\n\nccdf\tnote\tthreshold_cu\n0.345\tcaf\xe9\t200\n\t\t\n6.96*10^-5\t\t1_000\n\n",
		"# threshold_cu ccdf\n2.000000e+02  3.45e-01\n1.000000e+03  6.96e-05\n",
		",threshold_cu,ccdf\n0,199.5,34.5%\n1,\"1,000\",0.00696%\n",
	} {
		c, err := claimOf(text)
		if err != nil || !slices.Equal(c.Thresholds, []int64{200, 1000}) || c.Tail(200) != 0.345 || c.Tail(1000) != 6.96e-5 {
			t.Errorf("%q: thresholds %v, error %v", text, c.Thresholds, err)
		} else if !testkit.Close(c.Error(200), 5e-4, 1e-9) || !testkit.Close(c.Error(1000), 5e-8, 1e-9) {
			t.Errorf("%q: rounding of %g and %g, want half a unit in the last digit", text, c.Error(200), c.Error(1000))
		}
	}
}

func TestShortValuesAreNotTakenAsVague(t *testing.T) {
	c, err := claimOf("threshold_cu,ccdf\n1,1\n2,0.5\n3,0.123456\n4,0\n")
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
		"x,y\n1,0.5\n":                          "no header line",
		"threshold_cu,ccdf\n":                   "no rows",
		"threshold_cu,ccdf,ccdf\n1,1,1\n":       "twice",
		"threshold_cu,ccdf\n200,0,345\n":        "c.csv:2: has 3 cells",
		"threshold_cu,ccdf\n200,NaN\n300,\n":    "c.csv:3: ccdf: \"\" is empty",
		"threshold_cu,ccdf\n#N/A,0.5\n3,0.1\n":  "c.csv:2: threshold_cu",
		"threshold_cu,ccdf\n9,0.5\n1.000,0.1\n": "ambiguous",
		"threshold_cu,ccdf\n200,1.5\n":          "above 1",
		"threshold_cu,ccdf\n200,-0.1\n":         "negative",
		"threshold_cu,ccdf\n-1,0.1\n":           "out of range",
		"threshold_cu,ccdf\n2,0.4\n2,0.3\n":     "already has another value",
		"threshold_cu,ccdf\n2,0.40\n3,0.90\n":   "not a CDF",
		"threshold_cu;ccdf\n1;1\n1.000;1e-3\n":  "ambiguous",
	} {
		if _, err := claimOf(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	f.Add("title\nthreshold_cu;ccdf\n200;0,345\n1.000;6,96e-5\n")
	f.Add("threshold_cu,ccdf\n\"1,000\",5%\n")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := claimOf(text)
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
