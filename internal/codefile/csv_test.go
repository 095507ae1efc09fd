package codefile

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTablesAsPeopleSaveThem(t *testing.T) {
	same := func(a, b Row) bool { return a.Code == b.Code && a.SNR == b.SNR && a.ErrorProb == b.ErrorProb }
	want := []Row{{Code: Code{1024, 64}, SNR: -1.5, ErrorProb: 0.25}, {Code: Code{128, 64}, SNR: 2, ErrorProb: 1e-3}}
	for _, text := range []string{
		"snr_db,blocklength,info_bits,error_prob\n-1.5,1024,64,0.25\n2,128,64,1e-3\n",
		"\ufeffsep=;\r\nSNR (dB);N;K;BLER\r\n−1,5;1.024;64;0,25\r\n;;;\r\n2 dB;128;64;1,00E-03\r\n",
		",fer,k,n,SNRdB\n0,0.25,64.0,1024.0,-1.5000000000000002\n1,0.001,64.0,128.0,2.0\n",
		"BLER vs SNR, n = 128, k = 64\n\nsnr_db,n,k,BLER (%)\n-1.5,\"1,024\",64,25\n2,128,64,0.1%\n",
		"# BLER of two codes\n# snr_db n k bler\n-1.5e+00 1.024e+03 6.4e+01 2.5e-01\n2 128 64 1e-3\n",
		"snr_db,n,k,bler\n# bler, measured\n-1.5,1024,64,0.25\nsnr_db,n,k,bler\n2,128,64,1e-3\n",
		"\"snr_db\" \"n\" \"k\" \"fer\"\n\"1\" -1.5 1024 64 0.25\n\"2\" 2 128 64 0.001\n",
		"snr_db, n, k, bler, errors or frames\n-1.5,1024,64,0.25\n2,128,64,1e-3\n",
		"SNR (dB)  n  k  FER\n-1.5  1024  64  0.25\n2  128  64  0.001\n",
		"| snr_db | n | k | bler |\n|--|--|--|--|\n| -1.5 | 1024 | 64 | 0.25 |\n| 2 | 128 | 64 | 10^-3 |\n",
		"Eb/N0\tsnr_db\tBlock length\tPayload (bits)\tFrame error rate\tnote\n7.5\t-1.5\t1024\t64\t.25\n" +
			"2\t2\t128\t64\t.001\tcaf\xe9\n",
	} {
		table := tableOf(t, text)
		if !slices.EqualFunc(table.Rows, want, same) || table.Warnings != nil || table.Channel != "" {
			t.Errorf("%q: got %+v", text, table)
		}
	}
}

func TestColumnsAndCodes(t *testing.T) {
	table := tableOf(t, "n,bler\n200,0.01\n100,1\n300,0\n")
	if table.HasSNR || !table.HasBlocklength || table.HasInfoBits ||
		!slices.Equal(table.Codes(), []Code{{Blocklength: 200}, {Blocklength: 100}}) {
		t.Errorf("got %+v", table)
	}
	if r := tableOf(t, "snr_db,bler\n-0.00,0.5\n").Rows[0]; math.Signbit(r.SNR) {
		t.Error("an SNR of -0 would be printed with its sign")
	}
}

func TestCounts(t *testing.T) {
	for cells, want := range map[string]Row{
		"0.333,100,300":       {ErrorProb: 0.333, Errors: 100},
		"0.0001,149,1e6":      {ErrorProb: 1.49e-4, Errors: 149},
		"0.00,3,10000":        {ErrorProb: 3e-4, Errors: 3},
		"0.01,7,":             {ErrorProb: 0.01, Errors: 7},
		"0.01,NA,\"12,000\"":  {ErrorProb: 0.01, Errors: 120},
		"0.01,,":              {ErrorProb: 0.01},
		"1e-12,1000,1.00e+15": {ErrorProb: 1e-12, Errors: 1000},
	} {
		r := tableOf(t, "n,bler,errors,frames\n8,"+cells).Rows[0]
		if r.ErrorProb != want.ErrorProb || r.Errors != want.Errors {
			t.Errorf("%s: got %+v", cells, r)
		}
	}
}

func TestABadCellGivesOneFault(t *testing.T) {
	_, err := Parse("c", "n,bler,errors,frames\n8,0.5,10,many\n")
	if err == nil || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v", err)
	}
}

func TestCSVFaults(t *testing.T) {
	const counts = "n,bler,errors,frames\n"
	for text, want := range map[string]string{
		"":                                           "has no header",
		"1,0.5,3\n2,0.1,4\n":                         "has no header",
		"snr_db,ber\n1,0.5\n":                        "has no header",
		"```\nn,bler\n1,0.5\n```\n":                  "code fence",
		"snr_db,bler\n":                              "has no rows",
		"x,bler\n1,0.5\n":                            "want snr_db, blocklength or info_bits",
		"snr_db,bler,fer\n1,0.5,0.5\n":               `"bler" and "fer" both mean error_prob`,
		"Eb/N0 (dB),n,bler\n1,8,0.5\n":               "is Eb/N0, which is not the SNR",
		"EbNo,snr,bler\n1,1,0.5\n":                   "is Eb/N0",
		"SNR dB (E_b/N₀),n,bler\n1,8,0.5\n":          "is Eb/N0",
		"SNR per bit,n,bler\n1,8,0.5\n":              "is Eb/N0",
		"esn0_db,n,bler\n1,8,0.5\n":                  "is Es/N0",
		"0,0.9\nsnr_db,bler\n1,0.5\n":                "c:1: is a row above the header",
		"n,bler\n1,NA\nn,bler\n2,0.5\n":              `c:2: error_prob: "NA"`,
		"snr_db,bler\n1,0,5\n2,0,1\n":                "c:2: has 3 cells",
		"snr_db,bler\n\"1\",\"0.5\",\"0.1\"\n":       "c:2: has 3 cells",
		"snr_db bler\n1 0.5 0.1\n2 0.2 0.01\n":       "c:2: has 3 cells",
		"snr_db bler ber\n1 0.01\n":                  "c:2: has 2 cells",
		"snr_db,bler\n1,0.5\n2,\n":                   `c:3: error_prob: "" is empty`,
		"# snr_db bler\n1 0.5\n# ebn0 bler\n2 0.1\n": "c:3: is a second header",
		"snr_db,bler\ndB,0.5\n":                      `"dB" is not a number`,
		"x,n,bler\n1,8,0.5\n2,8,0.1\n":               "tells them apart snr_db",
		"a,b,c,d,e,f,g,bler\n1\n":                    `"f", and 2 more`,
		"snr_db,bler\n1,NaN\n":                       "is NaN",
		"snr_db,bler\n1,-2\n2,-3\n":                  "not its logarithm (and 1 more like it)",
		"snr_db,bler\n1,25\n":                        "is above 1",
		"snr_db,bler\n1,1e-400\n":                    "is too small",
		"snr_db,bler\n#N/A,0.5\n":                    "c:2: snr_db",
		"snr_db,bler\n1e999,0.5\n":                   "is out of range",
		"n,bler\n100.5,0.5\n":                        "want a whole number from 1 to 100000",
		"n,bler\n0,0.5\n":                            "c:2: blocklength",
		"k,bler\n100001,0.5\n":                       "c:2: info_bits",
		"n;bler\n1.000;1e-3\n":                       "is ambiguous",
		"n,bler\n8,0.5\n9,0.1\n8,0.5\n":              "c:4: repeats the point of line 2 (blocklength 8) with the same",
		"snr_db,bler\n1,0.5\n1.0003,0.4\n":           "with another error rate",
		"snr_db,bler\n1,0.5\n1,0\n":                  "with another error rate",
		"snr_db,bler\n1,0\n":                         "a measured 0 is not",
		counts + "8,0.001,0,1000\n":                  "a measured 0 is not",
		counts + "8,0.1,0,1000\n":                    "is not errors / frames",
		counts + "8,0.04,0,1000\n":                   "is not errors / frames",
		counts + "8,0.100,110,1000\n":                "is not errors / frames",
		counts + "8,1,60,100\n":                      "is not errors / frames",
		counts + "8,1,101,100\n":                     "is more than the frames",
		counts + "8,0,5,\n":                          "is 0 though the row has errors",
		counts + "8,0.5,-1,\n":                       "c:2: errors",
		counts + "8,0.5,0,0\n":                       "c:2: frames",
	} {
		_, err := Parse("c", text)
		wantFault(t, err, want)
	}
}
