package loader

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/scenarios"
)

const clean = `mode: [sync, async]
arrival_prob: 0.001
blocklength: 100
snr_db: -1
info_bits: 20
metric: peak_age
packets: 1000000
`

func loadText(t *testing.T, text string, flags map[string]string) (*scenario.Sweep, error) {
	path := filepath.Join(t.TempDir(), "my.yaml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Load(t.Context(), path, flags, ForRun)
}

func edit(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(clean) }

func valuesOf(sweep *scenario.Sweep, key string) (values []float64) {
	for _, p := range sweep.Scenario.Values(key) {
		values = append(values, scenario.FindKey(key).Number(p))
	}
	return values
}

func same(a, b *scenario.Sweep) bool {
	return reflect.DeepEqual(a.Scenario, b.Scenario) && slices.Equal(a.Points, b.Points)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want, err := loadText(t, clean, nil)
	if err != nil {
		t.Fatal(err)
	}
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(edit("\n", "\r\n"))
		return text
	}
	for _, text := range []string{
		"\ufeff" + clean, "# d\xe9lai\n" + clean, edit("\n", "\r\n"), edit("\n", "\r"), "---\n" + clean + "...\n",
		"%YAML 1.2\n---\n" + clean, "%YAML 1.1\n---\n" + clean, "---\n---\n" + clean + "---\n---\n", edit("0.001", "!!float 1e-3"),
		edit("1000000", "1 000 000"), edit("100\n", "100.00000000000001\n"),
		utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.UseBOM), utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		strings.ToUpper(clean), edit("_", "-"), edit("0.001", `"0.001"`), edit("0.001", "1E-03"), edit("0.001", "10^-3"),
		edit("1000000", "1e6"), edit("1000000", "1_000_000"), edit("-1", "-1 dB"), edit("-1", "−1"), edit("100\n", "0100\n"),
		edit("[sync, async]", "both"), edit("[sync, async]", "\n  - sync\n  - async"), edit("mode: [sync, async]\n", ""),
	} {
		if got, err := loadText(t, text, nil); err != nil || !same(got, want) || got.Notes != nil {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	explosion := "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 'b'; i <= 'z'; i++ {
		explosion += string(i) + ": &" + string(i) + " [" + strings.Repeat("*"+string(i-1)+", ", 9) + "]\n"
	}
	for _, c := range []struct{ text, want string }{
		{edit("0.001", "0,001"), "my.yaml:2: arrival_prob: \"0,001\" has a comma in it: a decimal comma"},
		{edit("0.001", "[0,001]"), "decimal comma"},
		{edit("-1", "[2,05]"), "decimal comma"},
		{edit("blocklength", "\tblocklength"), "my.yaml:3: is indented with a tab"},
		{edit("blocklength: ", "blocklength:"), "my.yaml:3: needs a colon and a space"},
		{clean + "Block-length: 3\nBlocklength: 4\n", "my.yaml:9: duplicate key blocklength, first given on line 3"},
		{edit("packets", "pakets"), "did you mean packets?"},
		{edit("arrival_prob", "lambda"), "did you mean arrival_prob?"},
		{edit(" 100\n", "\n"), "my.yaml:3: blocklength: the value is empty"},
		{edit("0.001", ".nan"), "is NaN"},
		{edit("100\n", "100.5\n"), "fractional"},
		{edit("100\n", "1\n"), "want 2 to 100000 with snr_db"},
		{clean + "error_prob: 0.1\n", "both error_prob and snr_db"},
		{edit("info_bits: 20\n", ""), "the key info_bits is missing"},
		{edit("peak_age", "ages"), "want delay, peak_age, age, late_or_lost, both or all"},
		{edit("0.001", "0.5"), "the largest stable arrival probability"},
		{clean + "max_time: 8\n", "want a time with its unit"},
		{strings.Replace(clean, "peak_age", "late_or_lost", 1) + "precision: 0.1\n", "needs thresholds"},
		{clean + "engine: [event, rare]\n", "takes one value"},
		{clean + "thresholds: {from: 1, to: 1e12}\n", "the range has 1e+12 values"},
		{clean + "thresholds: {from: 5, to: 1}\n", "never leads from 5 to 1"},
		{clean + "thresholds: 100:500:5000\n", "the order is from:to:step"},
		{clean + "workers: 4\n", "on the command line, as --workers"},
		{edit("1000000", "1,000"), "this key takes no list"},
		{edit("20", "90"), "exceed the capacity"},
		{clean + "seed: {from: 1, to: 100000}\n", "the sweep has 200000 points"},
		{explosion + clean + "seed: *z\n", "with its aliases written out, is larger than the limit"},
		{clean + "seed: [&a " + strings.Repeat("1", 2000) + strings.Repeat(", *a", 1000) + "]\n", "with its aliases written out"},
		{clean + "seed: [[1, 2], 3]\n", "cannot be nested"},
		{clean + "---\n---\nseed: 2\n", "my.yaml:9: a second YAML document"},
		{clean + "---\n---\n[\n", "is not valid YAML"},
		{"```yaml\n" + clean + "```\n", "my.yaml:1: is a Markdown code fence"},
		{edit("0.001", "$10^{-3}$"), "is LaTeX"},
		{edit(" 100\n", " !!python/object/apply:builtins.range\n- 100\n- 200\n- 20\n"), `my.yaml:3: the YAML tag "!!python/object/apply:builtins.range"`},
		{clean + "seed: {from: !x 1, to: 3}\n", `the YAML tag "!x"`},
		{"!config\n" + clean, `the YAML tag "!config"`},
		{clean + "thresholds: [200 300 500]\n", `lacks a comma, or is one number; write "200, 300, 500" or "200300500"`},
		{clean + "thresholds: [200, 300\n  400, 500]\n", `"300 400" lacks a comma`},
		{clean + "thresholds: [12 500]\n", "lacks a comma, or is one number"},
		{clean + "thresholds: 50 100\n", "lacks a comma, or is one number"},
		{clean + "thresholds: [500 1000]\n", `lacks a comma; write a list as "500, 1000"`},
		{clean + "thresholds: [500; 1000]\n", "lacks a comma"},
		{clean + "thresholds: [1,000]\n", "thousands take no separator"},
		{clean + "thresholds: 100:20:160\n", "not MATLAB's: write 100:160:20"},
		{clean + "thresholds: 500:-50:100\n", "not MATLAB's: write 500:100:-50"},
		{edit("0.001", "0.1:0.1:0.9"), "is read as from:to:step"},
		{clean + "d0: 500\n", "did you mean thresholds?"},
		{clean + "load: 0.5\n", `"load"; the keys are`},
		{clean + "runs: 5\n", `"runs"; the keys are`},
		{clean + "name: ../up\n", "cannot name a folder"},
		{clean + "name: ..\n", "cannot name a folder"},
		{clean + "name: /tmp\n", "cannot name a folder"},
		{clean + "---\n" + clean, "a second YAML document"},
		{clean + strings.Repeat("#\n", 1<<19), "larger than the limit of 1 MiB"},
		{"", "holds no keys"},
		{"mode: [sync\n", "is not valid YAML"},
	} {
		_, err := loadText(t, c.text, nil)
		if _, ok := errors.AsType[*input.Faults](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v\nwant %s", err, c.want)
		}
	}
	_, err := loadText(t, edit("0.001", "2", "blocklength", "\tblocklength", "packets", "pakets", "20", ""), nil)
	if err == nil || strings.Count(err.Error(), "\n") != 3 {
		t.Errorf("want four faults together, got:\n%v", err)
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string][]float64{
		"{from: 0.1, to: 0.3, step: 0.1}":              {0.1, 0.2, 0.3},
		"{from: 0.3, to: 0.05, step: -0.1}":            {0.3, 0.2, 0.1},
		"{from: 0, to: 0.5, points: 3}":                {0, 0.25, 0.5},
		"{from: 1e-4, to: 1e-1, points: 4, log: true}": {1e-4, 1e-3, 1e-2, 1e-1},
		"[0.5, '0:0.2:0.1', 0.1]":                      {0.5, 0, 0.1, 0.2},
	} {
		sweep, err := loadText(t, "arrival_prob: 1e-3\nblocklength: 10\nerror_prob: "+text, nil)
		if err != nil || !slices.Equal(valuesOf(sweep, "error_prob"), want) || len(sweep.Points) != 2*len(want) {
			t.Errorf("%s: got %+v, %v", text, sweep, err)
		}
	}
}

func TestDoubtfulListsKeepTheirReadingWithAWarning(t *testing.T) {
	for _, c := range []struct {
		text    string
		want    []int64
		warning string
	}{
		{"500:500:2000", []int64{500}, "gives only 500; for MATLAB's 4 values, write 500:2000:500"},
		{"[1,024, 500]", []int64{1, 24, 500}, "the two values 1 and 24; write the one number as 1024"},
		{"[2,500]", []int64{2, 500}, "write the one number as 2500"},
		{`"12 500"`, []int64{12500}, "is read as the one number 12500"},
		{"12 500", []int64{12500}, "is read as the one number 12500"},
		{"[16,384]", []int64{16, 384}, "write the one number as 16384"},
		{"[3, 5]", []int64{3, 5}, "thresholds are in CUs, and 5 frames would be 500"},
		{"10 000", []int64{10000}, ""},
		{"[2 500 000, 1 024]", []int64{1024, 2500000}, ""},
		{"[50,150]", []int64{50, 150}, ""},
		{"[1, 500]", []int64{1, 500}, ""},
		{"100:300:100", []int64{100, 200, 300}, ""},
	} {
		sweep, err := loadText(t, clean+"thresholds: "+c.text, nil)
		if err != nil {
			t.Fatal(err)
		}
		notes := strings.Join(sweep.Notes, "\n")
		if !slices.Equal(sweep.Scenario.Thresholds, c.want) || !strings.Contains(notes, c.warning) || c.warning == "" && notes != "" {
			t.Errorf("%s: got %v, with the warnings %q", c.text, sweep.Scenario.Thresholds, notes)
		}
	}
	for text, warning := range map[string]string{"-5:1:5": "gives only -5, 0; for MATLAB's 11 values, write -5:5:1", "-5:5:1": ""} {
		sweep, err := loadText(t, clean, map[string]string{"snr_db": text})
		if err != nil || !strings.Contains(strings.Join(sweep.Notes, ""), warning) || warning == "" && sweep.Notes != nil {
			t.Errorf("%s: got %+v, %v", text, sweep, err)
		}
	}
}

func TestAUnitOnOnlySomeValuesGetsAWarning(t *testing.T) {
	for value, want := range map[string]string{
		"[1, 2, 5 ms]":                    "is 1, 2 and 50 CUs; for times, give each its unit: 1ms, 2ms, 5ms",
		"[1ms, 20]":                       "is 10 and 20 CUs; for times, give each its unit: 1ms, 20ms",
		"1:3ms":                           "is 1:30 CUs; for times, give each its unit: 1ms:3ms",
		"{from: 1ms, to: 3ms, step: 1}":   "is 10:30:1 CUs; for times, give each its unit: 1ms:3ms:1ms",
		"{from: 1, to: 3ms, points: 3}":   "unit: {from: 1ms, to: 3ms, points: 3}",
		"[1ms, 2ms, none]":                "",
		"{from: 1ms, to: 3ms, points: 3}": "",
		"[1, 2, 5]":                       "",
	} {
		sweep, err := loadText(t, "mode: async\ncu_time: 0.1ms\nperiod: 20ms\nblocklength: 1\nerror_prob: 0.5\nfeedback_delay: [0, 1ms]\ndeadline: "+value+"\n", nil)
		if err != nil {
			t.Fatal(err)
		}
		if notes := strings.Join(sweep.Notes, "\n"); !strings.HasSuffix(notes, want) || (want == "") != (notes == "") {
			t.Errorf("%s: got %q, want %q", value, notes, want)
		}
		if got := valuesOf(sweep, "deadline"); value == "[1, 2, 5 ms]" && !slices.Equal(got, []float64{1, 2, 50}) {
			t.Errorf("%s is read as %v", value, got)
		}
	}
}

func TestFlagsOverrideTheFile(t *testing.T) {
	sweep, err := loadText(t, clean, map[string]string{"blocklength": "100:160:20,7", "error_prob": "0.1", "max_time": "1h 30m"})
	if err != nil {
		t.Fatal(err)
	}
	if s := sweep.Scenario; !slices.Equal(valuesOf(sweep, "blocklength"), []float64{100, 120, 140, 160, 7}) || s.Values("snr_db") != nil || s.MaxTime != 5400e9 || s.Packets != 1e6 || s.Name != "my" {
		t.Errorf("got %+v", s)
	}
}

// FuzzScenario starts from the built-in scenarios. Whatever is accepted must
// read back the same from the YAML that is stored with its results.
func FuzzScenario(f *testing.F) {
	for _, name := range scenarios.Names() {
		text, _ := scenarios.Text(name)
		if _, err := Load(f.Context(), name, nil, ForRun); err != nil {
			f.Error(err)
		}
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		sweep, err := parse(t.Context(), &draft{file: "f"}, input.Decode(data), map[string]string{"error_prob": "0.1"})
		if _, bad := errors.AsType[*input.Faults](err); bad {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if again, err := parse(t.Context(), &draft{file: "g"}, sweep.YAML, nil); err != nil || !same(again, sweep) {
			t.Fatalf("%v\n%s", err, sweep.YAML)
		}
	})
}
