package link

import "math"

// DiscardedShare returns the share of the counted sources' packets that slotted mode discards, because
// another of the same source arrived in the same frame.
func (l Link) DiscardedShare() float64 {
	frame := float64(l.Step())
	switch perFrame := l.ArrivalProb * frame; {
	case l.Mode != Slotted || frame == 1 || l.Traffic == AtWill:
		return 0
	case l.SourceArrivalProbs != Probs{}:
		return l.pooledDiscards()
	case l.Period > 0:
		return l.periodicDiscards()
	case perFrame < 1e-6: // where the difference below would lose its digits
		return l.ArrivalProb * (frame - 1) / 2
	default:
		return 1 + math.Expm1(frame*math.Log1p(-l.ArrivalProb))/perFrame
	}
}

func (l Link) pooledDiscards() float64 {
	var discarded, all float64
	for source, last := l.counted(); source <= last; source++ {
		alone := l.Alone(source)
		discarded, all = discarded+alone.ArrivalProb*alone.DiscardedShare(), all+alone.ArrivalProb
	}
	return discarded / all
}

// periodicDiscards returns the share of periodic packets that come in the same frame as the packet before.
func (l Link) periodicDiscards() float64 {
	frame := l.Step()
	if l.Period+l.Jitter <= frame { // every frame keeps one
		return max(0, 1-float64(l.Period)/float64(frame))
	}
	// Over time, a packet is due at each multiple of common within a frame. Say that it comes late by some
	// jitter, with some CUs of its frame left. The next shares the frame if its own jitter is at most late + left − period.
	common, shared := gcd(l.Period, frame), 0.0
	places := frame / common
	// ramp sums max(0, x + i·common) over the places i.
	ramp := func(x int64) float64 {
		first := min(places, max(0, (common-1-x)/common))
		return float64(places-first) * (float64(x) + float64(common*(first+places-1))/2)
	}
	for late := max(0, l.Period-frame+1); late <= l.Jitter; late++ {
		jitters := late + (frame-late%frame)%common - l.Period + 1 // at the place with the fewest CUs left
		shared += ramp(jitters) - ramp(jitters-l.Jitter-1)
	}
	return shared / float64(places) / math.Pow(float64(l.Jitter+1), 2)
}
