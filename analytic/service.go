package analytic

import "github.com/shortq/shortq/link"

// A service holds the three generating functions that describe the sending of a unit. Each
// covers only one outcome, so its probabilities need not add up to 1.
type service[T ring[T]] struct {
	delivered T // A: the time for which the sender holds a unit that is delivered
	lost      T // L: the same time for a unit that is lost
	received  T // R: the time from the start to the delivery
}

// bulk returns the service of a frame's packets, given that it has any. For N
// packets, A = aᴺ, A + L = (a+l)ᴺ and R = aᴺ⁻¹r, and N is binomial. arrival and none
// are λ and 1 − λ, and scale is 1/p.
func (packet service[T]) bulk(n int64, arrival, none, scale T) service[T] {
	allDelivered := none.plus(arrival.times(packet.delivered))
	others, _, _ := dividedDifference(allDelivered, none, n)
	around, _, _ := dividedDifference(allDelivered.plus(arrival.times(packet.lost)), allDelivered, n)
	share := arrival.times(scale)
	return service[T]{
		delivered: packet.delivered.times(others).times(share),
		lost:      packet.lost.times(around).times(share),
		received:  packet.received.times(others).times(share),
	}
}

func (f *forms) heldIfDelivered(s number) number { return f.service(s).delivered }
func (f *forms) heldIfLost(s number) number      { return f.service(s).lost }
func (f *forms) received(s number) number        { return f.service(s).received }

// held is T(s) = A(s) + L(s).
func (f *forms) held(s number) number {
	unit := f.service(s)
	return unit.delivered.plus(unit.lost)
}

// service returns the generating functions of a unit's service at s. It caches its results,
// since the forms ask for the same few many times.
func (f *forms) service(s number) service[number] {
	if s.diverges() {
		return service[number]{}
	}
	for _, known := range f.services {
		if known.s.Cmp(s.Float) == 0 {
			return known.service
		}
	}
	l := f.link
	unit := f.packet(s.pow(l.Round() / l.Step()))
	if l.Mode == link.Sync {
		arrival := f.one.constant(l.ArrivalProb)
		unit = unit.bulk(l.Step(), arrival, arrival.complement(), f.one.over(f.p))
	}
	unit.received = unit.received.times(s.pow(int64(l.Blocklength) / l.Step()))
	f.services = append(f.services, knownService{s, unit})
	return unit
}

type knownService struct {
	s number
	service[number]
}

// packet returns the service of one packet, as functions of z, whose power counts rounds. A
// round is an attempt and its feedback. received does not count the attempt that delivers the
// packet.
func (f *forms) packet(z number) service[number] {
	l, zero := f.link, f.one.constant(0)
	falseACK, again := f.one.constant(l.FalseACK), f.one.constant(l.FalseNACK).times(z)
	// With m attempts left, false NACKs add the rounds κ + (1−κ)·againᵐ.
	kappa := f.one.constant(l.FalseNACK).complement().over(again.complement())
	if l.MaxAttempts == 0 {
		kappa = f.one.constant(l.FalseNACK).complement().times(again.geometricSum())
	}

	unit, undecoded := service[number]{zero, zero, zero}, f.one
	errorProbs, left := l.ErrorProbs(), l.MaxAttempts
	for i, errorProb := range errorProbs {
		fails := f.one.constant(errorProb)
		retry := fails.times(falseACK.complement()).times(z)
		// Each probability serves one attempt, and the last serves all that are left.
		attempts, cutShort, onward := f.one, zero, retry
		switch last := i == len(errorProbs)-1; {
		case last && l.MaxAttempts == 0:
			attempts, onward = retry.geometricSum(), zero
		case last:
			attempts, onward, _ = dividedDifference(retry, f.one, left)
			cutShort, _, _ = dividedDifference(retry, again, left)
		case l.MaxAttempts != 0:
			cutShort = again.pow(left - 1)
		}
		decoded, rounds := undecoded.times(fails.complement()), attempts.times(kappa).plus(cutShort.times(kappa.complement()))
		unit.received = unit.received.plus(decoded.times(attempts))
		unit.delivered = unit.delivered.plus(decoded.times(z).times(rounds))
		unit.lost = unit.lost.plus(undecoded.times(fails).times(falseACK).times(z).times(attempts))
		undecoded = undecoded.times(onward)
		if left--; left == 0 || errorProb == 0 {
			break
		}
	}
	unit.lost = unit.lost.plus(undecoded)
	return unit
}
