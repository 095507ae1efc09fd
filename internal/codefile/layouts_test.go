package codefile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// wantRows checks a table's rows, each written as SNR:rate, and that it has one warning with a text, or none for "".
func wantRows(t *testing.T, text, where, rows, warning string) {
	t.Helper()
	table, err := parseWhere(t, text, where)
	if err != nil {
		t.Errorf("%q: %v", text, err)
		return
	}
	var got []string
	for _, r := range table.Rows {
		got = append(got, fmt.Sprintf("%g:%g", r.SNR, r.ErrorProb))
	}
	// Most of these tables have no sizes, and so warn of any column that could hold one.
	var warnings []string
	for _, w := range table.Warnings {
		if !strings.Contains(w, "not used:") && !strings.Contains(w, sawNoError) {
			warnings = append(warnings, w)
		}
	}
	if strings.Join(got, " ") != rows || len(warnings) > 1 || !says(strings.Join(warnings, ""), warning) {
		t.Errorf("%q: got %v with %q, want %s with %q", text, got, warnings, rows, warning)
	}
}

func parseWhere(t *testing.T, text, conditions string) (*Table, error) {
	t.Helper()
	where, err := ParseWhere(conditions)
	if err != nil {
		t.Fatal(err)
	}
	return Parse("c", text, where...)
}

func TestLayoutsThatNeedAnAssumption(t *testing.T) {
	const headless, counted = "the first column is taken for snr_db", "the error rate is taken as"
	for text, warning := range map[string]string{
		"1\t0.2\n2.5\t0.04\n":                      headless,
		"1, 0.2\n2.5, 0.04\n":                      headless,
		"1; 0,2\n2,5; 0,04\n":                      headless,
		"  1.0e+00   2.0e-01\n  2.5e+00   4e-02\n": headless,
		"# BLER vs SNR\n\n1 0.2\n2.5 0.04\n":       headless,

		"snr_db,errors,frames\n1,200,1000\n2.5,100,2500\n3,0,10\n":                  counted,
		"# BLER of a code\n# snr_db errors frames\n1 200 1000\n2.5 100 2500\n":      counted,
		"BLER vs SNR\nsnr_db,errors,frames\n1,200,1000\n2.5,100,2500\n":             counted,
		"SNR; err0; trials0; err1; trials1\n1;200;1000;7;200\n2.5;100;2500;1;100\n": `name it snr_db. Also, the error rate is taken as "err0" / "trials0"`,
		"snr_db,Total_Blocks,Total_Block_Errors\n1,1000,200\n2.5,2500,100\n":        counted,
		"snr_db,ber,block_errors,frames\n1,0.01,200,1000\n2.5,0.001,100,2500\n":     "",
		"\"snr_db\" \"fe\" \"fra\"\n\"1\" 1 200 1000\n\"2\" 2.5 100 2500\n":         "",
		"# snr_db bler\n# stops at 100 errors or 1e6 frames\n1 0.2\n2.5 0.04\n":     "",
		"snr_db,bler,total_blocks,failures\n1,0.2,10,9\n2.5,0.04,10,8\n":            "",
		"snr_db,fe,fra,failures\n1,200,1000,3\n2.5,100,2500,1\n":                    "",
		"sinr,bler\n1,0.2\n2.5,0.04\n":                                              `"sinr" is taken as the SNR of a CU in dB`,
		"n,EbN0,SINR (dB),bler\n8,4,1,0.2\n8,5.5,2.5,0.04\n":                        `"SINR (dB)" is taken`,
		"snr_db,sinr,bler\n1,7,0.2\n2.5,8,0.04\n":                                   "",
		"# sinr bler\n1 0.2\n# sinr  bler\n2.5 0.04\n":                              `"sinr" is taken`,
	} {
		wantRows(t, text, "", "1:0.2 2.5:0.04", warning)
	}
}

func TestATableOfSizesNeedsNoSNR(t *testing.T) {
	if table := tableOf(t, "n,sinr,bler\n100,3,0.1\n200,3,0.01\n"); table.HasSNR {
		t.Error("the points would change their names")
	}
}

func TestLayoutsThatCouldBeMisread(t *testing.T) {
	for text, want := range map[string]string{
		"# EbN0, measured in May\n1 0.2\n2 0.04\n": "the comment",
		"# snr ber\n1 0.2\n2 0.04\n":               "the comment",
		"1 0.2\n2 0.04\n% linear SNR\n":            "the comment",
		"0.3,0.5\n0.05,1\n":                        "either column could be the error rate",
		"1,0.8\n2,0.81\n":                          "not one curve that falls",
		"1,0.5\n2,0.01\n\n6,0.6\n7,0.001\n":        "not one curve that falls",
		"2,0.5\n":                                  "not one curve that falls",
		"1,20\n2,4\n":                              "has no header, and was read as an SNR and a block error rate",
		"#N/A,0.5\n1,0.2\n2,0.04\n":                "every row must be two numbers",
		"128,0.2\n256,0.04\n":                      "is out of range",
		"1,0.2\n2,0.04,7\n":                        "c:2: has 3 cells",
		"1 0.01 0.2\n2 0.001 0.04\n":               "has no header, and 3 columns",
		"x,y\n1,0.2\n2,0.04\n":                     "name them snr_db and error_prob",
		"SNR (dB),BER\n1,0.2\n2,0.04\n":            `"BER" is a rate of bit or symbol errors`,
		"snr,bler_sc,bler_scl\n1,0.2,0.1\n":        `to error_prob: "bler_sc" or "bler_scl"`,
		"snr mcs1 mcs2\n1 0.2 0.3\n":               "If each column is a curve",
		"snr_linear,bler\n1,0.2\n2,0.04\n":         "take 10 log10",
		"sinr,snir,bler\n1,2,0.2\n":                "want snr_db",
		"ebn0,sinr,bler\n1,1,0.2\n":                "is Eb/N0",
		"ebn0,errors,frames\n1,2,10\n":             "is Eb/N0",
		"snr_db,errors,bits\n1,2,10\n":             "has no header with",
		"snr_db,errors,frames,ber\n1,2,10,0.002\n": "may count bits",
		"snr_db,errors,frames\n1,20,10\n":          "is more than the frames",
		"snr_db,errors,frames\n1,0,0\n":            "c:2: frames",
		"snr_db,errors,frames\n1,2,10\n2,,10\n":    "c:3: errors",

		"# snr_db errors frames\n1 2 10\n# snr_db frames errors\n2 10 10\n": "is a second header",

		`{"category": {"1": {"index": {"1": {"MCS": {"3": {"CBS": {"24": {` + "\n\"BLER\": [\n0.5,\n0.1]}}}}}}}}}": "a BLER table of Sionna, in JSON, which is not read; convert it with jq",
		`{"snr": [1, 2], "bler": [0.2, 0.04]}`:                "is JSON",
		"{96U, DoubleTuple{\n{1, 2}, // SINR\n{1, 0} // BLER": "5G-LENA",
		`\addplot coordinates {(1,0.2) (2,0.04)};`:            "is LaTeX source",
		"# Created by Octave 9\n# name: bler\n 0.2 0.04\n":    "data file of Octave",
	} {
		_, err := Parse("c", text)
		wantFault(t, err, want)
	}
}

func TestBinaryFormatsAreNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "curve.MAT")
	_, err := Read(path)
	wantFault(t, err, "cannot be read")
	if err := os.WriteFile(path, []byte("MATLAB\x00\x01"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = Read(path)
	wantFault(t, err, "is a MAT-file")
}

func TestAFF3CTOnOtherChannels(t *testing.T) {
	bsc := sample("bsc.txt")
	wantRows(t, bsc, "", "0:1 0:0.2 0:0.002", `the channel BSC has no SNR that snr_db could stand for, so each row is a point with only its error_prob; code_where chooses one, as in "EP=0.0200"`)
	wantRows(t, sample("bsc.txt", "= BSC", "= BEC"), "ep=0.06", "0:0.2", "the channel BEC")
	fading := tableOf(t, modulated("QAM", "4", "= AWGN", "= RAYLEIGH"))
	if _, err := fading.At(Code{24, 32}, 0); err == nil || fading.HasSNR || fading.Channel != "" || len(fading.Rows) != 4 || fading.Rows[0].Code != (Code{24, 32}) {
		t.Errorf("got %+v", fading)
	}
	_, err := Parse("c", bsc+bsc)
	wantFault(t, err, "repeats the point of line 13, at the same noise")
	_, err = Parse("c", bsc+sample("bsc.txt", "= BSC", "= BEC", "= 63", "= 127"))
	wantFault(t, err, "this run is on BEC and those above on BSC")
}

func TestADamagedTimingColumn(t *testing.T) {
	const timing = " ||   2.375 | 00h00'01"
	for _, damaged := range []string{"", " ||   2.3", " ||   2.375   00h00'01", timing + " | 1", timing + " | 1 | 2 | 3 | 4"} {
		wantRows(t, sample("polar.txt", timing, damaged), "", "-1.76:1 -0.76:0.25 0.24:0.01 2.24:9.72e-08", "c:44: this row is damaged in its timing columns")
	}
	for want, edits := range map[string][][]string{
		"is not errors / frames": {{"e-02" + timing, "e-0"}},
		"is not a whole row": {
			{timing + "\n", timing}, {timing, " * | 2 | 3 | 4"}, {" | 1.00e-02" + timing, ""},
			{timing, "", " FE |", " XX |"}, {"100 | 2.19e-03 | 1.00e-02" + timing, " | 2.19e-03 | 1.0"},
		},
	} {
		for _, edit := range edits {
			_, err := Parse("c", sample("polar.txt", edit...))
			wantFault(t, err, want)
		}
	}
}

func TestCountsOfDifferentThings(t *testing.T) {
	_, err := Parse("c", "snr_db,n,k,frames,total_blocks,block_errors\n1,128,64,100,1000,50\n")
	wantFault(t, err, `out of the column "frames" or out of "total_blocks"`)
	for _, rival := range []string{"num_code_blocks", "num_transport_blocks", "tx_blocks", "sent_blocks", "transmitted_blocks"} {
		_, err = Parse("c", "snr_db,block_errors,frames,"+rival+"\n1,50,100,1000\n")
		wantFault(t, err, `or out of "`+rival)
	}
	if _, err = Parse("c", "snr_db,frames,frame_errors,correct_frames\n1,1000,500,500\n"); err != nil {
		t.Error(err)
	}
	wantRows(t, "snr_db,packets,block_errors\n1,1000,500\n", "", "1:0.5", "the error rate is taken as")
}

func TestWordsThatSuggestFading(t *testing.T) {
	for comment, want := range map[string]string{
		"EPA5": "EPA5", "channel EVA": "EVA", "cdl-c": "cdl-c", "pdcch_tdl_a": "_tdl_a", "nrTDLChannel": "TDLChannel", "nrLDPCDLSCH": "", "decoder_cdll": "", "evaluated": "",
	} {
		table, err := Parse("c", "# "+comment+"\nsnr_db,bler\n1,0.1\n")
		if err != nil || table.Fading != want {
			t.Errorf("%s: got %+v and the error %v, want the word %q", comment, table, err, want)
		}
	}
}
