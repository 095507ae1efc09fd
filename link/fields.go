package link

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"
)

// Beyond returns the fields that are set in l and are not among the named ones,
// sorted, each as "error_prob = 0.28". Fields are named as scenario keys are.
//
// Code that models a link names the fields that it takes into account, and
// refuses the link if there are any beyond those. It then cannot ignore a field
// that is added later.
func (l Link) Beyond(modelled ...string) []string {
	var beyond []string
	l = l.plain()
	for i, name := range fieldNames {
		if value := reflect.ValueOf(l).Field(i); !value.IsZero() && !slices.Contains(modelled, name) {
			beyond = append(beyond, fmt.Sprintf("%s = %v", name, value))
		}
	}
	slices.Sort(beyond)
	return beyond
}

// fieldNames has arrival_prob for ArrivalProb, and so on.
var fieldNames = func() (names []string) {
	for field := range reflect.TypeFor[Link]().Fields() {
		var name strings.Builder
		previous := 'A'
		for _, letter := range field.Name {
			if unicode.IsUpper(letter) && !unicode.IsUpper(previous) {
				name.WriteByte('_')
			}
			name.WriteRune(unicode.ToLower(letter))
			previous = letter
		}
		names = append(names, name.String())
	}
	return names
}()

// known returns the link with only the fields that its own methods allow for. With any other field
// set, those methods cannot tell whether the link is stable, or whether it can lose a unit.
func (l Link) known() Link {
	return Link{
		Mode: l.Mode, ArrivalProb: l.ArrivalProb, Blocklength: l.Blocklength, ErrorProb: l.ErrorProb, Period: l.Period,
		Policy: l.Policy, Buffer: l.Buffer, Deadline: l.Deadline, MaxAttempts: l.MaxAttempts,
		FeedbackDelay: l.FeedbackDelay, FalseACK: l.FalseACK, FalseNACK: l.FalseNACK, RetryErrorProbs: l.RetryErrorProbs,
		BadErrorProb: l.BadErrorProb, GoodTime: l.GoodTime, BadTime: l.BadTime,
		Slot: l.Slot, SlotPattern: l.SlotPattern, Jitter: l.Jitter, PropagationDelay: l.PropagationDelay,
		Traffic: l.Traffic, AgeThreshold: l.AgeThreshold, Processes: l.Processes,
		Sources: l.Sources, Source: l.Source, Scheduler: l.Scheduler, AccessProb: l.AccessProb,
		SourceArrivalProbs: l.SourceArrivalProbs, SourceErrorProbs: l.SourceErrorProbs, SourceWeights: l.SourceWeights,
		Doppler: l.Doppler,
	}
}

// checkKnown refuses a link whose parameters are in range, if it has a field that is not known.
func (l Link) checkKnown() error {
	known := l.known()
	if l == known {
		return nil
	}
	knownSet := known.Beyond()
	unknown := slices.DeleteFunc(l.Beyond(), func(field string) bool { return slices.Contains(knownSet, field) })
	return fmt.Errorf("the rules of stability and loss do not allow for %s: %w", strings.Join(unknown, ", "), errors.ErrUnsupported)
}
