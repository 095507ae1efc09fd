package loader

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/testkit"
)

func TestTheConverseAllowsForSamplingNoise(t *testing.T) {
	converse := testkit.Must(channel.ErrorProb(channel.AWGN, awgn.Converse, 1, 64, 128))
	for _, c := range []struct {
		share, errors float64
		warns         bool
	}{{0.9, 100, false}, {0.9, 1e4, true}, {0.5, 100, true}, {0.5, 5, false}} {
		path := filepath.Join(t.TempDir(), "code.csv")
		if err := os.WriteFile(path, fmt.Appendf(nil, "snr_db,n,k,bler,errors\n1,128,64,%g,%g\n", c.share*converse, c.errors), 0o666); err != nil {
			t.Fatal(err)
		}
		sweep := testkit.Must(Load(t.Context(), "", map[string]string{"code_file": path, "arrival_prob": "1e-4"}, ForRun))
		if notes := strings.Join(sweep.Notes, ""); strings.Contains(notes, "below the converse") != c.warns {
			t.Errorf("%+v: %q", c, notes)
		}
	}
}
