package sim

import (
	"crypto/sha256"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/random"
)

// StreamVersion identifies how a [Config] and a chunk index become samples. Tallies of different
// versions must not be added.
const StreamVersion = 1

// streamKey hashes all that the samples depend on. The text that it hashes is a stored format: every
// released seed depends on its bytes. method is the engine's name, or "split" for importance
// splitting. depth is 0 for an engine that has none.
func streamKey(l link.Link, method string, depth float64, seed uint64) random.Key {
	text := fmt.Appendf(nil, "shortq %d %s %s %x %d %x %x %d", StreamVersion, method, string(l.Mode),
		l.ArrivalProb, l.Blocklength, math.Abs(l.ErrorProb), depth, seed)
	for _, field := range optionalFields(l) {
		if field.text != "" {
			text = fmt.Appendf(text, "; %s = %s", field.name, field.text)
		}
	}
	return sha256.Sum256(text)
}

// A keyField is a field of a link as the key has it. Its text is empty if the field is not set, so a
// field that is added later leaves the keys of all earlier links as they are.
type keyField struct{ name, text string }

// optionalFields returns the fields beyond those of a basic link. Their order is part of the stored format.
func optionalFields(l link.Link) []keyField {
	buffer := ""
	if places, limited := l.Buffer.Limit(); limited {
		buffer = strconv.Itoa(places)
	}
	pattern := ""
	if l.SlotPattern != (link.Pattern{}) {
		pattern = l.SlotPattern.String()
	}
	return []keyField{
		{"bad_error_prob", unlessZero(l.BadErrorProb)},
		{"bad_time", unlessZero(l.BadTime)},
		{"buffer", buffer},
		{"deadline", unlessZero(l.Deadline)},
		{"false_ack", unlessZero(l.FalseACK)},
		{"false_nack", unlessZero(l.FalseNACK)},
		{"feedback_delay", unlessZero(l.FeedbackDelay)},
		{"good_time", unlessZero(l.GoodTime)},
		{"max_attempts", unlessZero(l.MaxAttempts)},
		{"period", unlessZero(l.Period)},
		{"policy", string(l.Policy)},
		{"retry_error_probs", listText(l.RetryErrorProbs)},
		{"age_threshold", unlessZero(l.AgeThreshold)},
		{"jitter", unlessZero(l.Jitter)},
		{"processes", unlessOne(int64(l.Processes))},
		{"propagation_delay", unlessZero(l.PropagationDelay)},
		{"slot", unlessOne(l.Slot)},
		{"slot_pattern", pattern},
		{"traffic", string(l.Traffic)},
		{"access_prob", unlessZero(l.AccessProb)},
		{"scheduler", string(l.Scheduler)},
		{"source", unlessZero(int64(l.Source))},
		{"source_arrival_probs", listText(l.SourceArrivalProbs)},
		{"source_error_probs", listText(l.SourceErrorProbs)},
		{"source_weights", listText(l.SourceWeights)},
		{"sources", unlessOne(int64(l.Sources))},
		{"doppler", fadingText(l)},
	}
}

func fadingText(l link.Link) string {
	if !l.HasDoppler() {
		return ""
	}
	f := l.Doppler
	curve, _ := f.Curve.MarshalJSON() // which fails only on numbers that no curve has
	return fmt.Sprintf("%g %g %t %s", f.Frequency, f.MeanSNR+0, f.Chase, curve)
}

func listText(list link.Probs) string {
	var texts []string
	for _, value := range list.Values() {
		texts = append(texts, strconv.FormatFloat(value, 'g', -1, 64))
	}
	return strings.Join(texts, ";")
}

func unlessZero[T int64 | float64](value T) string {
	if value == 0 {
		return ""
	}
	return fmt.Sprint(value)
}

// unlessOne is unlessZero for a field in which 0 stands for 1.
func unlessOne(value int64) string {
	if value == 1 {
		return ""
	}
	return unlessZero(value)
}

// keyFields returns the names of all the fields that enter the key. Two links that differed only in
// another field would share their streams, and their tallies could be added.
func keyFields() []string {
	names := []string{"mode", "arrival_prob", "blocklength", "error_prob"}
	for _, field := range optionalFields(link.Link{}) {
		names = append(names, field.name)
	}
	return names
}
