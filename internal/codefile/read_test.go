package codefile

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/testkit"
)

func tableOf(t *testing.T, text string) *Table {
	t.Helper()
	table, err := Parse("c", input.Decode([]byte(text)))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return table
}

// sample returns a file of testdata, with each old text replaced by the new one after it.
func sample(name string, edits ...string) string {
	text := input.Decode(testkit.Must(os.ReadFile(filepath.Join("testdata", name))))
	for i := 0; i < len(edits); i += 2 {
		if !strings.Contains(text, edits[i]) {
			panic(name + " lacks " + edits[i])
		}
		text = strings.ReplaceAll(text, edits[i], edits[i+1])
	}
	return text
}

func wantFault(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*input.Faults](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a fault with %s", err, want)
	}
}

func TestRead(t *testing.T) {
	if table, err := Read("testdata/polar.txt"); err != nil || len(table.Rows) != 4 {
		t.Errorf("got %+v, %v", table, err)
	}
	path := filepath.Join(t.TempDir(), "large.csv")
	_, err := Read(path)
	wantFault(t, err, "large.csv: cannot be read")
	if err := os.WriteFile(path, make([]byte, maxFileMiB<<20+1), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = Read(path)
	wantFault(t, err, "larger than the limit")
}

func FuzzParse(f *testing.F) {
	f.Add(sample("polar.txt"), 1.0)
	f.Add(sample("early.txt"), -0.5)
	f.Add("SNR (dB);n;k;BLER (%);errors;frames\n0,5;1.024;64;10;100;1000\n2;1.024;64;0;0;10\n", 1.0)
	f.Add("\"snr_db\" \"fer\"\n\"1\" 0 1\n\"2\" 2 1e-300\n", 1.5)
	f.Add(sample("bsc.txt"), 0.0)
	f.Add("# a curve\n0.5\t0.3\n2\t0.01\n", 1.0)
	f.Add("mcs,sinr,err0,trials0\n3,1,30,100\n3,2,0,100\n9,1,5,10\n", -1.0)
	f.Fuzz(func(t *testing.T, text string, snr float64) {
		var where Where
		if snr < 0 {
			where = Where{{"mcs", "3"}}
		}
		table, err := Parse("c", input.Decode([]byte(text)), where...)
		if err != nil {
			wantFault(t, err, "c:")
			return
		}
		check := func(r Row) {
			if !(r.ErrorProb > 0 && r.ErrorProb <= 1) || !(math.Abs(r.SNR) <= maxSNR) || r.Errors < 0 || r.Line < 1 ||
				table.HasBlocklength != (r.Blocklength > 0) || table.HasInfoBits != (r.InfoBits > 0) {
				t.Fatalf("row %+v", r)
			}
		}
		for _, r := range table.Rows {
			check(r)
			if found, err := table.At(r.Code, r.SNR); table.HasSNR && (err != nil || found != r) {
				t.Fatalf("row %+v is found as %+v, %v", r, found, err)
			}
			if between, err := table.At(r.Code, snr); err == nil {
				check(between)
			}
		}
	})
}
