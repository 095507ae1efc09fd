package testkit

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/shortq/shortq/link"
)

// Schedulers lists every scheduler.
var Schedulers = []link.Scheduler{link.Oldest, link.RoundRobin, link.MaxAge, link.Random, link.TDMA, link.ALOHA}

// SharedFlags draws the flags of a small valid link of this kind that has from two to some most sources.
func (k Kind) SharedFlags(r *rand.Rand, scheduler link.Scheduler, mostSources int) string {
	for {
		d := smallDraw{Rand: r, kind: k, flags: []string{k.Flags(r)}}
		if d.oneIn(2) {
			d.flags[0] = k.TimedFlags(r)
		}
		d.drawSources(Flags(d.flags[0]), scheduler, 2+r.IntN(mostSources-1))
		if flags := strings.Join(d.flags, " "); Flags(flags).Validate() == nil {
			return flags
		}
	}
}

// drawSources divides the traffic of a link among some sources.
func (d *smallDraw) drawSources(l link.Link, scheduler link.Scheduler, sources int) {
	setList := func(flag string, draw func() float64) {
		values := make([]string, sources)
		for i := range values {
			values[i] = fmt.Sprintf("%.3g", draw())
		}
		d.set(flag, strings.Join(values, ","))
	}
	d.set("sources", sources)
	d.set("scheduler", scheduler)
	if d.oneIn(2) {
		d.set("source", 1+d.IntN(sources))
	}
	switch each := l.ArrivalProb / float64(sources); {
	case l.Period > 0:
		d.set("period", l.Period*int64(sources))
	case each > 0 && d.oneIn(3):
		d.set("arrival-prob", 0)
		setList("source-arrival-probs", func() float64 { return each * d.logBetween(0.2, 1.8) })
	case each > 0:
		d.set("arrival-prob", each)
	}
	if d.oneIn(3) {
		d.set("error-prob", 0)
		setList("source-error-probs", func() float64 { return l.ErrorProb * d.logBetween(0.1, 1.5) })
	}
	if (scheduler == link.MaxAge || scheduler == link.Random) && d.oneIn(2) {
		setList("source-weights", func() float64 { return float64(1+d.IntN(3)) / 10 })
	}
	if scheduler == link.ALOHA {
		d.set("access-prob", d.logBetween(0.1, 0.7))
	}
	if (scheduler == link.TDMA || scheduler == link.ALOHA) && l.Mode == link.Async {
		d.set("slot", max(l.Slot, int64(l.Blocklength)))
	}
}
