package scenario

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/link"
)

func TestEveryFieldOfALinkHasItsKey(t *testing.T) {
	for field := range reflect.TypeFor[link.Link]().Fields() {
		var p Point
		value := reflect.ValueOf(&p.Link).Elem().FieldByIndex(field.Index)
		switch value.Interface().(type) {
		case link.Pattern:
			p.SlotPattern = link.PatternOf(true, false)
		case link.Mode, link.Policy, link.Traffic:
			value.SetString("x")
		case link.Buffer:
			p.Buffer = link.Places(0)
		case link.Probs:
			p.RetryErrorProbs = link.ProbsOf(0)
		case link.Fading:
			p.Doppler.Frequency, p.DopplerHz = 1e-4, 100 // the key gives it in Hz
		default:
			value.Set(reflect.ValueOf(2).Convert(field.Type))
		}
		name, _, _ := strings.Cut(p.Beyond()[0], " = ")
		if k := FindKey(name); k == nil || k.field.point == nil || k.field.point.isZero(&p) {
			t.Errorf("no key %s sets %s", name, field.Name)
		}
	}
}

func TestTheTableIsConsistent(t *testing.T) {
	taken := map[string]string{}
	claim := func(k *Key, kind, name string) {
		if other, ok := taken[kind+name]; ok && name != "" {
			t.Errorf("%s and %s share the %s %s", other, k.Name, kind, name)
		}
		taken[kind+name] = k.Name
	}
	for _, k := range keys {
		claim(k, "slug", k.slug)
		for _, name := range append([]string{k.Name}, k.aliases...) {
			claim(k, "name", name)
		}
		for _, name := range k.Variables {
			claim(k, "variable", name)
		}
		for _, other := range slices.Concat([]string{k.InsteadOf, k.GoesWith}, k.Needs, k.Excludes) {
			if other != "" && FindKey(other) == nil {
				t.Errorf("%s refers to %s", k.Name, other)
			}
		}
		if k.Help == "" || k.field.want == "" {
			t.Errorf("%s has no help or no rule", k.Name)
		}
		if k.DescribesLink() && (strings.Count(k.label+k.legend, "%s") != 2 || k.slug == "" && k.Choices() == nil && !k.unnamed) {
			t.Errorf("%s lacks a label, a legend or a slug", k.Name)
		}
	}
}

func TestDiscardsWithJitterAreThoseOfACount(t *testing.T) {
	for _, c := range [][3]int64{{10, 7, 6}, {10, 12, 11}, {10, 10, 1}, {6, 4, 3}, {5, 30, 29}, {10, 3, 2}, {10, 25, 3}} {
		frame, period, jitter := c[0], c[1], c[2]
		shared := 0.0
		for packet := range frame {
			for i := range (jitter + 1) * (jitter + 1) {
				first, second := (packet+1)*period+i%(jitter+1), (packet+2)*period+i/(jitter+1)
				if (first-1)/frame == (second-1)/frame {
					shared++
				}
			}
		}
		p := Point{Link: link.Link{Mode: link.Slotted, Blocklength: int(frame), Period: period, Jitter: jitter}}
		if got, want := p.DiscardedShare(), shared/float64(frame*(jitter+1)*(jitter+1)); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: %g, want %g", c, got, want)
		}
	}
}
