package codefile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAFF3CT(t *testing.T) {
	table := tableOf(t, sample("polar.txt"))
	code := Code{Blocklength: 96, InfoBits: 32}
	want := []Row{
		{Code: code, Line: 41, SNR: -1.76, ErrorProb: 1, Errors: 104},
		{Code: code, Line: 42, SNR: -0.76, ErrorProb: 0.25, Errors: 100},
		{Code: code, Line: 44, SNR: 0.24, ErrorProb: 0.01, Errors: 100},
		{Code: code, Line: 45, SNR: 2.24, ErrorProb: 9.72e-8, Errors: 12, Warning: table.Rows[3].Warning},
	}
	if !slices.Equal(table.Rows, want) || !table.HasSNR || !table.HasBlocklength || !table.HasInfoBits {
		t.Errorf("got %+v", table)
	}
	if len(table.Warnings) != 1 || !strings.Contains(table.Warnings[0], "c:46: the row for blocklength 96 and info_bits 32 "+
		"at 4.24 dB is left out, since") {
		t.Errorf("warnings %q, want one for the row whose FER is 1/FRA", table.Warnings)
	}
}

// modulated returns the polar code with another modem, and without Es/N0.
func modulated(name, bits string, edits ...string) string {
	edits = append(edits, "= BPSK", "= "+name, "symbol      = 1", "symbol = "+bits, "Es/N0", "Other")
	return sample("polar.txt", edits...)
}

func TestAFF3CTSizesAndSNR(t *testing.T) {
	early := func(edits ...string) string { return sample("early.txt", edits...) }
	for name, c := range map[string]struct {
		text    string
		channel Channel
		code    Code
		snr     float64 // of the first row
	}{
		"only Eb/N0":        {modulated("BPSK", "1"), "bi_awgn", Code{96, 32}, -1.76},
		"only Es/N0":        {sample("polar.txt", "Eb/N0", "Other"), "bi_awgn", Code{96, 32}, -1.76},
		"CRC in Eb":         {modulated("BPSK", "1", "0.333333 (1/3)", "0.416667"), "bi_awgn", Code{96, 32}, -0.79},
		"2-PSK":             {modulated("PSK", "1"), "bi_awgn", Code{96, 32}, -1.76},
		"QPSK of zeros":     {modulated("PSK", "2", "= RAND", "= AZCW"), "complex_awgn", Code{48, 32}, -1.76},
		"16-QAM":            {modulated("QAM", "4"), "complex_awgn", Code{24, 32}, 1.25},
		"a symbol not full": {modulated("PSK", "5"), "complex_awgn", Code{20, 32}, 2.22},
		"early":             {early(), "bi_awgn", Code{192, 48}, -1.01},
		"early, CRC in Eb":  {early("rate = off", "rate = on"), "bi_awgn", Code{192, 48}, 0.24},
		"early 16-QAM":      {early("BPSK_FAST", "16-QAM"), "complex_awgn", Code{48, 48}, 2},
	} {
		table := tableOf(t, c.text)
		if r := table.Rows[0]; table.Channel != c.channel || r.Code != c.code || r.SNR != c.snr {
			t.Errorf("%s: got %+v on %s", name, r, table.Channel)
		}
	}
}

func TestSeveralRunsInOneFile(t *testing.T) {
	polar, early := sample("polar.txt"), sample("early.txt")
	aborted, _, _ := strings.Cut(sample("early.txt", "180", "200"), "#  Eb/N0")
	_, bareEarly, _ := strings.Cut(early, "versions\n")
	_, headless, _ := strings.Cut(early, "= BFER\n")
	for _, text := range []string{polar + early, polar + bareEarly, polar + aborted + bareEarly, polar + headless} {
		if got := tableOf(t, text).Codes(); !slices.Equal(got, []Code{{96, 32}, {192, 48}}) {
			t.Errorf("got %v", got)
		}
	}
}

func TestProvisionalRowsAreNoData(t *testing.T) {
	const final, provisional = "   -2.77 |  2.00 ||    10000", "   -2.77 |  2.00 || 500 | 70 | 10 | 4.38e-03 | 2.00e-02 || 2.375 | 00h00'00"
	const cutOff = "    2.23 |  7.00 || 1e6 | 9 | 3 | 2.8e-07 | 3.00e-06 || 2.375 | 00h00'09 *\r"
	starred := sample("polar.txt", final, provisional+" *\r"+provisional+" *\r"+final)
	want := tableOf(t, sample("polar.txt"))
	for name, c := range map[string]struct {
		text     string
		warnings int
	}{
		"in a log":          {starred, 0},
		"without a star":    {sample("polar.txt", final, provisional+"\r"+final), 0},
		"on Windows":        {strings.ReplaceAll(starred, "\n", "\r\n"), 0},
		"after an editor":   {strings.ReplaceAll(starred, "\r", "\n"), 0},
		"with only returns": {strings.ReplaceAll(starred, "\n", "\r"), 0},
		"of a killed job":   {sample("polar.txt", "# End of the simulation.\n", cutOff), 1},
		"before a comment":  {sample("polar.txt", "# End", cutOff+"# End"), 1},
	} {
		path := filepath.Join(t.TempDir(), "log")
		if err := os.WriteFile(path, []byte(c.text), 0o666); err != nil {
			t.Fatal(err)
		}
		got, err := Read(path)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		sameRate := func(a, b Row) bool { return a.SNR == b.SNR && a.ErrorProb == b.ErrorProb && a.Errors == b.Errors }
		if !slices.EqualFunc(got.Rows, want.Rows, sameRate) || len(got.Warnings) != len(want.Warnings)+c.warnings {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAFF3CTFaults(t *testing.T) {
	polar := func(edits ...string) string { return sample("polar.txt", edits...) }
	early := func(edits ...string) string { return sample("early.txt", edits...) }
	for _, c := range [][2]string{
		{polar("= AWGN", "= OPTICAL"), `c:32: "Type" = "OPTICAL" is a channel that is not read`},
		{polar("= AWGN", "= RAYLEIGH_USER"), `"RAYLEIGH_USER" is a channel`},
		{polar("= BPSK", "= OOK"), `c:28: "Type" = "OOK" is a modulation that is not read`},
		{modulated("PAM", "2"), `"PAM" is a modulation`},
		{modulated("QAM", "1"), `"QAM" is a modulation`},
		{modulated("BPSK", "2"), "does not fit the modulation"},
		{modulated("PSK", "-2"), "does not fit the modulation"},
		{modulated("QAM", "4", "= RAND", "= AZCW"), "sends only zeros"},
		{modulated("PSK", "3", "= POLAR", "= AZCW"), "sends only zeros"},
		{early("BPSK_FAST", "QAM"), "do not give the Bits per symbol"},
		{polar("factor      = 1", "factor = 4"), "one sample for each symbol"},
		{polar("= off", "= on"), "one user"},
		{polar("= no", "= yes"), "counts errors in the codeword"},
		{polar("Coded monitoring     = no", "Bad frames replay = on"), `c:9: "Bad frames replay" = "on" decodes only the frames that failed`},
		{polar("* Modem", "* Other"), "do not give the Type"},
		{polar("Frame size", "Other"), "do not give the Frame size"},
		{polar("Info. bits (K) ", "Other"), "do not give the Info. bits"},
		{polar("(K_info)", "(other)"), "the payload is in doubt"},
		{polar("= 96", "= 128"), "does not fit 32 information bits in a frame of 128"},
		{polar("= 96", "= 0"), "is not understood"},
		{polar("= 96", "= 128", "Bit rate", "Other"), `c:41: Es/N0: "-4.77" does not follow from Eb/N0`},
		{early("(tail bits)", "(CRC)"), "is not understood"},
		{early("180", "180000"), "want at most 100000"},
		{early("Eb/N0", "SNR"), "want a column Es/N0 or Eb/N0"},
		{early("FRA", "FER"), "both mean error_prob"},
		{early("Eb/N0", "Es/N0", "3.00 |", "49.0 |"), "snr_db 52.01 is out of range"},
		{early("e-02 | 200 || 00h00'00", "e-0"), "is not a whole row"},
		{early("2.00e-02", "2.00e-03"), "is not errors / frames"},
		{early("FER |", "MI |"), "c:18: is a row without a line above it"},
		{early("    2.00", "#", "    3.00", "#"), "has no rows under a column FER"},
		{polar() + polar(), "repeats the point of line 41"},
		{early() + modulated("QAM", "4"), "whose CUs differ"},
		{"# Eb/N0 | FRA | FER\n1 | 10 | 0.5\n", "want AFF3CT's whole output"},
	} {
		_, err := Parse("c", c[0])
		wantFault(t, err, c[1])
	}
}
