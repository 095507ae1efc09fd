package codefile

import (
	"strings"
	"testing"
)

func TestAColumnThatTellsCurvesApart(t *testing.T) {
	const refused, warned = "tells several curves apart", "joined into one curve"
	for text, want := range map[string]string{
		"mcs,snr_db,bler\n3,0,0.5\n3,1,0.05\n9,6,0.6\n9,7,0.04\n":                     `"mcs" ` + refused + ` ("3", "9")`,
		"Decoder,snr_db,bler\nSC,0,0.5\nSCL,1,0.05\n":                                 refused,
		"mcs_index,snr_db,n,k,bler\n1,0,8,4,0.5\n1,1,9,4,0.5\n2,2,9,4,0.1\n":          refused,
		"variant,snr_db,bler\na,0,0.5\na,1,0.05\nb,6,0.6\nb,7,0.04\n":                 refused, // they rise
		"variant,snr_db,bler\na,0,0.5\na,1,0.05\nb,0,0.4\nb,1,0.04\n":                 refused, // they repeat
		"host,snr_db,n,k,bler\na,0,8,4,0.5\na,1,8,4,0.2\nb,2,8,4,0.1\nb,3,8,4,0.01\n": warned,

		"mcs,snr_db,n,k,bler\n3,0,8,4,0.5\n3,1,8,4,0.05\n":                                  "",
		"mcs,snr_db,n,k,bler\n3,0,8,4,0.5\n3,1,8,4,0.05\n9,0,8,6,0.9\n":                     "", // each has a size of its own
		"mcs,decoder,snr_db,n,k,bler\n3,SCL-8,0,8,4,0.5\n3.0,scl8,1,8,4,0.05\n":             "",
		"method,snr_db,n,k,bler\nMC,0,8,4,0.5\nMC,1,8,4,0.2\nMC,2,8,4,0.1\nIS,3,8,4,0.01\n": warned,
		"max_iter,label,snr_db,n,k,bler\n50,a,0,8,4,0.5\n48,b,1,8,4,0.05\n":                 "",
		"decoder,snr_db,n,k,bler\nBP,0,8,4,0.5\nBP+,1,8,4,0.05\n":                           refused,
		"mod,snr_db,n,k,bler\nQPSK,0,8,4,0.5\nQPSK,1,8,4,0.2\nBPSK,2,8,4,0.1\n":             warned,
		"algorithm,snr_db,n,k,bler\nSC,0,8,4,0.5\nSC,1,8,4,0.05\nSCL,2,8,4,0.4\n":           refused,
		"seconds,snr_db,n,k,bler\n1,0,8,4,0.5\n1,1,8,4,0.05\n30,2,8,4,0.01\n":               "",
	} {
		table, err := Parse("c", text)
		if err != nil {
			wantFault(t, err, refused)
			if !strings.Contains(want, refused) || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", text, err, want)
			}
		} else if got := strings.Join(table.Warnings, "\n"); !says(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
