package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// A Kind is a family of small random links. All but the first are hard for a simulator.
type Kind string

const (
	// Mixed links have any settings, common errors and a load below 1.
	Mixed Kind = "mixed"
	// Overloaded links have a load from 1 to 6, and lose the excess.
	Overloaded Kind = "overloaded"
	// NearlyDeterministic links have periodic or almost certain arrivals, and rare faults.
	NearlyDeterministic Kind = "nearly deterministic"
	// RareSojourns links have a Gilbert–Elliott channel that is seldom in its bad state.
	RareSojourns Kind = "rare sojourns"
)

// Kinds lists every kind of link.
var Kinds = []Kind{Mixed, Overloaded, NearlyDeterministic, RareSojourns}

// Flags draws the flags of a valid link of this kind.
func (k Kind) Flags(r *rand.Rand) string {
	for {
		d := smallDraw{Rand: r, kind: k}
		d.drawService()
		d.drawChannel()
		d.drawTraffic()
		d.drawQueue()
		if flags := strings.Join(d.flags, " "); Flags(flags).Validate() == nil {
			return flags
		}
	}
}

// A smallDraw collects the flags of one link.
type smallDraw struct {
	*rand.Rand
	kind  Kind
	flags []string
	// steady says that faults are rare and arrivals regular.
	steady bool
}

func (d *smallDraw) set(flag string, value any) {
	if x, ok := value.(float64); ok {
		value = fmt.Sprintf("%.3g", x)
	}
	d.flags = append(d.flags, fmt.Sprint("--", flag, " ", value))
}

func (d *smallDraw) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d *smallDraw) logBetween(low, high float64) float64 {
	return low * math.Pow(high/low, d.Float64())
}

// faultProb draws the probability of a failed attempt or of a wrong feedback.
func (d *smallDraw) faultProb(most float64) float64 {
	if d.steady {
		return d.logBetween(1e-7, 0.03)
	}
	return d.logBetween(3e-3, most)
}

func (d *smallDraw) drawService() {
	d.steady = d.kind == NearlyDeterministic || d.kind != Mixed && d.oneIn(3)
	d.set("mode", []string{"async", "async", "sync", "slotted"}[d.IntN(4)])
	d.set("blocklength", 1+d.IntN(6))
	d.set("error-prob", d.faultProb(0.6))
	if d.oneIn(3) {
		d.set("max-attempts", 1+d.IntN(4))
	}
	if d.oneIn(3) {
		d.set("feedback-delay", 1+d.IntN(6))
	}
	for _, flag := range []string{"false-ack", "false-nack"} {
		if d.oneIn(6) {
			d.set(flag, d.faultProb(0.3))
		}
	}
	if d.oneIn(5) {
		d.set("retry-error-probs", fmt.Sprintf("%.3g,%.3g", d.logBetween(1e-4, 0.9), d.logBetween(1e-2, 0.7)))
	}
}

func (d *smallDraw) drawChannel() {
	if d.kind != RareSojourns && !d.oneIn(5) {
		return
	}
	badTime := d.logBetween(1, 40)
	d.set("bad-error-prob", min(1, 0.3+0.9*d.Float64()))
	d.set("bad-time", badTime)
	if d.kind == RareSojourns || d.steady {
		d.set("good-time", badTime*d.logBetween(100, 1e7))
	} else {
		d.set("good-time", badTime*d.logBetween(2, 100))
	}
}

// drawTraffic sets the arrivals by the load that they give.
func (d *smallDraw) drawTraffic() {
	load := d.logBetween(0.1, 1)
	switch d.kind {
	case Overloaded:
		load = d.logBetween(1, 6)
	case NearlyDeterministic, RareSojourns:
		load = d.logBetween(0.3, 1.6)
	case Mixed:
	}
	holdingTime := Flags(strings.Join(d.flags, " ")+" --period 1e9").Load() * 1e9
	switch gap := holdingTime / load; {
	case d.steady && gap < 2 && d.oneIn(3):
		d.set("arrival-prob", 1-d.logBetween(1e-3, 0.05))
	case d.steady || d.oneIn(3):
		d.set("period", int(max(1, math.Round(gap))))
	default:
		d.set("arrival-prob", min(0.9, 1/gap))
	}
}

func (d *smallDraw) drawQueue() {
	// With random arrivals, each place multiplies the cost of the rare engine's pilot run.
	places := 3
	if Flags(strings.Join(d.flags, " ")).Period > 0 {
		places = 6
	}
	switch d.IntN(8) {
	case 0, 1, 2, 3:
		d.set("buffer", d.IntN(places+1))
	case 4:
		d.set("policy", "replace")
		d.set("buffer", 1+d.IntN(3))
	case 5:
		d.set("policy", "preempt")
	}
	if l := Flags(strings.Join(d.flags, " ")); d.oneIn(3) {
		d.set("deadline", l.Blocklength+d.IntN(6*int(l.Round())))
	}
}
