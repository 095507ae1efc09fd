package codefile

import (
	"strings"
	"testing"
)

func TestParseWhere(t *testing.T) {
	for text, want := range map[string]string{
		"mcs = 4, cbs==256":        "cbs=256,mcs=4",
		"code=BCH(n=63, k=36),L=8": "L=8,code=BCH(n=63,k=36)",
		"rate=0,5":                 "rate=0,5",
		"mcs":                      "lacks a column or a value",
		"=4":                       "lacks a column or a value",
		"mcs>=4":                   "has a comparison other than =",
		"mcs=4,MCS=5":              "has a column twice",
	} {
		where, err := ParseWhere(text)
		if err != nil && !strings.HasPrefix(err.Error(), want) || err == nil && where.String() != want {
			t.Errorf("%s: got %v, %v", text, where, err)
		}
	}
}

const longTable = "# mcs, cbs, sinr, bler\n7,96.00,1,0.6\n7,96.00,2,0.07\n7,96.00,3,0.002\n7,480.00,1,0.5\n8,96.00,4,0.3\n9,0,99,n/a\n"

func TestChoosingACurve(t *testing.T) {
	wantRows(t, longTable, "CBS=96,mcs=7", "1:0.6 2:0.07 3:0.002", `"sinr" is taken`)
	wantRows(t, "design,snr_db,bler\n-1.5dB,1,0.5\n15dB,2,0.1\n", "design=-1.5 db", "1:0.5", "")
	wantRows(t, "L,l,snr_db,bler\n1,2,1,0.5\n2,1,2,0.1\n", "l=1", "2:0.1", "")
	wantRows(t, "n,snr_db,bler\n8,1,0.5\n9,2,0.1\n", "blocklength=9", "2:0.1", "")
	wantRows(t, "mcs,snr_db,bler\n3,1,0.5\n,2,0.1\n", "mcs=3", "1:0.5", `c:3: this row is left out, since its "mcs" is empty`)
	wantRows(t, sample("polar.txt"), "ebn0=2", "0.24:0.01", "")
}

func TestFaultsOfAChoice(t *testing.T) {
	for _, c := range [][3]string{
		{longTable, "mcs=7", `"cbs" tells several curves apart ("96.00", "480.00"), and they cannot be joined into one; choose one with code_where, as in "mcs=7,cbs=96.00"`},
		{longTable, "mcs=8,cbs=480", `no row has "cbs=480,mcs=8"; want one value of "mcs": "7"`},
		{longTable, "tbs=96", `there is no column "tbs"; want one of "mcs", "cbs", "sinr", "bler"`},
		{"a,a,snr_db,bler\n1,2,1,0.5\n", "a=1", "several columns are named"},
		{"mcs,snr_db,bler\n3,1,0,5\n", "mcs=3", "has 4 cells"},
		{"1,0.5\n2,0.1\n", "mcs=3", "there is no column"},
		{sample("bsc.txt"), "EP=0.5", "no row has"},
	} {
		_, err := parseWhere(t, c[0], c[1])
		wantFault(t, err, c[2])
	}
}
