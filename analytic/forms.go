package analytic

import (
	"math/big"
	"sync"

	"github.com/shortq/shortq/link"
)

// A discipline is a queueing discipline that has closed forms.
type discipline int

const (
	unbounded discipline = iota
	noPlace              // buffer 0
	onePlace             // buffer 1, first come first served
	replacing            // buffer 1, with the newest unit kept
	preemptive
	isolated // periodic units, each of which leaves before the next arrives
)

// forms are the generating functions of the general link, as docs/exact.md writes them. Time
// is in steps, and a step offers a unit with probability p = 1 − q. The letters A, L and R are
// the parts of a [service], and T = A + L.
type forms struct {
	link       link.Link
	discipline discipline
	one, p, q  number
	// nearly is 1 − h, for an h so small that a finite difference over it is as good as a
	// derivative.
	nearly   number
	services []knownService
	// idle returns 1 − pT′(1), the share of steps in which an unbounded buffer has no work.
	idle func() number
}

// newForms returns the forms of a link, with h = 2^−hBits. Cancellation in the forms costs at
// most a factor of h³, and the precision leaves 256 bits after that.
func newForms(l link.Link, d discipline, hBits int) *forms {
	f := &forms{link: l, discipline: d, one: number{new(big.Float).SetPrec(uint(3*hBits + 256)).SetInt64(1)}}
	f.q = f.one.constant(l.ArrivalProb).complement().pow(l.Step())
	f.p = f.q.complement()
	f.nearly = number{new(big.Float).SetMantExp(f.one.Float, -hBits)}.complement()
	f.idle = sync.OnceValue(func() number { return f.p.times(f.logSlope(f.held)).complement() })
	return f
}

// logSlope returns g′(1)/g(1), the mean of the distribution that g generates.
func (f *forms) logSlope(g func(s number) number) number {
	near, far := g(f.nearly), g(f.nearly.pow(2))
	return far.over(near).complement().over(f.nearly.complement())
}

// gap is X(s) = ps/(1 − qs), which generates the time until the next unit arrives.
func (f *forms) gap(s number) number { return f.p.times(s).times(f.q.times(s).geometricSum()) }

// orGap returns F̃(s) = F(s) − (1−s)·F(qs)/(1−qs). If F generates a time, F̃ generates the
// maximum of that time and a gap.
func (f *forms) orGap(of func(s number) number, s number) number {
	qs := f.q.times(s)
	return of(s).minus(s.complement().times(of(qs)).times(qs.geometricSum()))
}

// cycle returns the generating function of the time from one unit's start to the next unit's
// start. held generates the time for which the sender holds the first unit.
func (f *forms) cycle(held func(s number) number, s number) number {
	if f.discipline == noPlace {
		return held(s).times(f.gap(s))
	}
	return f.orGap(held, s)
}

// wait is W(s), which generates the time from a unit's arrival to its start, without
// preemption.
func (f *forms) wait(s number) number {
	qs := f.q.times(s)
	switch f.discipline {
	case unbounded: // (1 − pT′(1))(s−1)/(s − q − pT(s))
		return f.idle().times(f.p.times(f.held(s).complement()).over(s.complement()).geometricSum())
	case onePlace: // T(q) + p(T(s) − T(q))/(s − q)
		return f.held(f.q).plus(f.p.times(f.held(s).minus(f.held(f.q))).over(s.minus(f.q)))
	case replacing: // T(q) + p(1 − T(qs))/(1 − qs)
		return f.held(f.q).plus(f.p.times(f.held(qs).complement()).over(qs.complement()))
	}
	return f.one
}

// delay is D(s) = W(s)·R(s)/R(1), or with preemption R(qs)/R(q).
func (f *forms) delay(s number) number {
	if f.discipline == preemptive {
		return f.received(f.q.times(s)).over(f.received(f.q))
	}
	return f.wait(s).times(f.received(s)).over(f.received(f.one))
}

// peakAge is P(s). For an unbounded buffer it holds only if no unit is lost.
func (f *forms) peakAge(s number) number {
	switch f.discipline {
	case unbounded: // R·F̃ with F = W·T, which is Theorem 4
		return f.received(s).times(f.orGap(func(s number) number { return f.wait(s).times(f.held(s)) }, s))
	case preemptive: // B·D/(1 − X + B), with B(s) = p·R(qs)/(q(1 − qs))
		qs := f.q.times(s)
		b := f.p.times(f.received(qs)).over(f.q).times(qs.geometricSum())
		return b.times(f.delay(s)).times(f.gap(s).minus(b).geometricSum())
	}
	// D·AX/(1 − LX) with a buffer of 0, and D·Ã/(1 − L̃) with a buffer of 1.
	return f.delay(s).times(f.cycle(f.heldIfDelivered, s)).times(f.cycle(f.heldIfLost, s).geometricSum())
}

// age is s(D(s) − P(s))/(1 − s). Divided by the constant P′(1) − D′(1), it is the generating
// function of the age.
func (f *forms) age(s number) number {
	return s.times(f.delay(s).minus(f.peakAge(s))).over(s.complement())
}

// delivered returns 1 − loss.
func (f *forms) delivered() number {
	switch f.discipline {
	case unbounded, isolated:
		return f.received(f.one)
	case preemptive:
		return f.received(f.q).over(f.q)
	}
	return f.received(f.one).over(f.p.times(f.logSlope(func(s number) number { return f.cycle(f.held, s) })))
}

// of returns the generating function of the delay, the peak age or the age.
func (f *forms) of(metric link.Metric) func(s number) number {
	switch metric {
	case link.PeakAge:
		return f.peakAge
	case link.Age:
		return f.age
	}
	return f.delay
}
