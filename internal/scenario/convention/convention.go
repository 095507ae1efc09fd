package convention

import (
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// Shown is the part of a scenario that says which results a reader sees.
type Shown struct {
	Metrics    []link.Metric
	Thresholds []int64 // rising
	Target     float64 // 0 for none
}

// ShownBy returns what the results of a whole scenario show.
func ShownBy(s *scenario.Scenario) Shown {
	return Shown{Metrics: s.Metrics, Thresholds: s.Thresholds, Target: s.Target}
}

// Notes returns a note on each convention of the model that could make the results of some
// points look better or worse than a reader takes them to be.
func Notes(s Shown, points []scenario.Point) (notes []string) {
	for _, note := range []string{s.noteFrames(points), noteDiscards(points), s.noteDeadline(points), noteZeroWait(points), s.notePooling(points)} {
		if note != "" {
			notes = append(notes, note)
		}
	}
	return notes
}

// noteFrames says that a mode with frames counts time from the end of a frame. That matters
// only to a user who thinks in real time, or who compares ages across modes.
func (s Shown) noteFrames(points []scenario.Point) string {
	framed := slices.DeleteFunc(slices.Clone(points), func(p scenario.Point) bool { return p.Step() == 1 })
	if len(framed) == 0 {
		return ""
	}
	inRealTime := s.Target > 0 || slices.ContainsFunc(framed, func(p scenario.Point) bool { return p.CUTime > 0 || p.Deadline > 0 || p.Period > 0 })
	if !inRealTime && !s.comparesAges(points) {
		return ""
	}
	longest := slices.MaxFunc(framed, func(a, b scenario.Point) int { return a.Blocklength - b.Blocklength })
	frame := fmt.Sprintf("%d CUs", longest.Blocklength)
	if longest.CUTime > 0 {
		frame = longest.CUTime.Of(float64(longest.Blocklength))
	}
	modes := string(longest.Mode)
	if slices.ContainsFunc(framed, func(p scenario.Point) bool { return p.Mode != longest.Mode }) {
		modes = "sync and slotted"
	}
	return fmt.Sprintf("in %s mode, time runs from the end of the arrival's frame, so real delays and ages are up to one frame (%s) longer; "+
		"async mode with a slot of one frame has the same timing, and counts from the arrival itself", modes, frame)
}

// comparesAges reports whether the results show ages in async mode, which a reader will
// compare with the other modes. The paper's own comparison does not count.
func (s Shown) comparesAges(points []scenario.Point) bool {
	hasAges := slices.Contains(s.Metrics, link.Age) || slices.Contains(s.Metrics, link.PeakAge)
	isPapers := slices.Equal(s.Metrics, []link.Metric{link.Delay, link.PeakAge}) && !slices.ContainsFunc(points, func(p scenario.Point) bool { return !p.IsPapers() })
	return hasAges && !isPapers && slices.ContainsFunc(points, func(p scenario.Point) bool { return p.Mode == link.Async })
}

// noteDiscards says what share of the packets slotted mode discards.
func noteDiscards(points []scenario.Point) string {
	most, upTo := 0.0, ""
	for _, p := range points {
		share := p.DiscardedShare()
		if most > 0 && share > 0 && share != most {
			upTo = "up to "
		}
		most = max(most, share)
	}
	if most == 0 {
		return ""
	}
	share := fmt.Sprintf("%s%.3g%%", upTo, 100*most)
	if most > 0.999 {
		share = upTo + "over 99.9%"
	}
	return "slotted mode keeps one packet of each frame, and so discards " + share + " of all packets; no tail and no loss counts them"
}

// notePooling says that a target which the pool of unlike sources meets may be missed by one of them.
func (s Shown) notePooling(points []scenario.Point) string {
	hidesSome := func(p scenario.Point) bool {
		return p.Source == 0 && (p.SourceArrivalProbs != link.Probs{} || p.SourceErrorProbs != link.Probs{} || p.SourceWeights != link.Probs{})
	}
	if s.Target == 0 || !slices.ContainsFunc(points, hidesSome) {
		return ""
	}
	return "source all pools sources that differ, so one of them may miss a target that the pool meets; sweep the key source to judge each"
}

// noteZeroWait points from a makeshift for generate-at-will to the key for it.
func noteZeroWait(points []scenario.Point) string {
	if !slices.ContainsFunc(points, func(p scenario.Point) bool { return p.Period == 1 && p.Policy == link.Replace }) {
		return ""
	}
	return "period 1 with policy replace counts nearly every packet as lost; traffic at_will makes a packet only when it can be sent"
}

// noteDeadline says that a delivery just on time counts as late if a threshold equals the
// deadline. It ignores a deadline inside a frame, since no delivery can end there.
func (s Shown) noteDeadline(points []scenario.Point) string {
	if !slices.Contains(s.Metrics, link.Delay) && !slices.Contains(s.Metrics, link.LateOrLost) {
		return ""
	}
	for _, p := range points {
		if _, isThreshold := slices.BinarySearch(s.Thresholds, p.Deadline); isThreshold && p.Deadline%p.Step() == 0 {
			return fmt.Sprintf("the threshold of %d CUs equals the deadline, and a tail is P(X ≥ threshold), so a delivery just on time counts as late; "+
				"a threshold of %d counts only the units that miss the deadline", p.Deadline, p.Deadline+1)
		}
	}
	return ""
}
