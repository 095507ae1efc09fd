package loader

import (
	"cmp"
	"fmt"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/scenario"
)

// warnIfBeyondConverse returns a warning if a code's error rate lies below the converse bound,
// which no code can beat, by more than its sampling noise.
func warnIfBeyondConverse(c *scenario.Code, name string) []string {
	const tried = 60 // rows; a wrong definition of the SNR shows on most of them
	model := cmp.Or(channel.Channel(c.Table.Channel), channel.AWGN)
	for _, p := range pick.Evenly(c.Table.Rows, tried) {
		// A size that the table lacks is the same in every point.
		n, k := cmp.Or(p.Blocklength, c.Rows[0].Blocklength), cmp.Or(p.InfoBits, c.Rows[0].InfoBits)
		least, err := channel.ErrorProb(model, awgn.Converse, p.SNR, k, n)
		if err != nil || !c.Table.HasSNR || p.UpperLimit() >= least {
			continue
		}
		advice := "check the SNR's definition"
		if c.Table.Channel == "" {
			advice += ": on a real channel snr_db is Es/N0 + 3.01 dB. If a CU is a complex symbol, this does not apply"
		}
		return []string{fmt.Sprintf("%s:%d: %.3g at %g dB is below the converse on %s, %.3g, which no code of %d bits in %d CUs can beat; %s",
			name, p.Line, p.ErrorProb, p.SNR, model, least, k, n, advice)}
	}
	return nil
}
