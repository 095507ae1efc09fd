package scenario

import (
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func TestTheSpacingOfAttempts(t *testing.T) {
	for flags, want := range map[string][2]float64{
		"--mode async": {220, 220},
		"--mode sync --sources 3 --scheduler tdma": {360, 360},
		"--mode sync":                                                 {240, 240},
		"--mode async --slot 200":                                     {400, 400},
		"--slot 120 --slot-pattern 1,0,0,0":                           {240, 480},
		"--slot 120 --slot-pattern 1,1,1,0":                           {240, 320},
		"--mode async --sources 20":                                   {220, 2400},
		"--slot 120 --sources 20 --scheduler tdma":                    {2400, 2400},
		"--slot 120 --sources 2 --scheduler aloha --access-prob 0.05": {240, 2520},
	} {
		p := Point{Link: testkit.Flags("--mode async --period 1e6 --blocklength 120 --error-prob 0.1 --feedback-delay 100 " + flags)}
		if soonest, later := p.attemptSpacings(); [2]float64{soonest, later} != want {
			t.Errorf("%s: from %g to %g CUs, want %v", flags, soonest, later, want)
		}
	}
}
