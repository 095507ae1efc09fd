package scenario

import (
	"encoding/json"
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
		case link.Mode, link.Policy:
			value.SetString("x")
		case link.Buffer:
			p.Buffer = link.Places(0)
		case link.Probs:
			p.RetryErrorProbs = link.ProbsOf(0)
		default:
			value.Set(reflect.ValueOf(1).Convert(field.Type))
		}
		name, _, _ := strings.Cut(p.Beyond()[0], " = ")
		if k := findKey(name); k == nil || k.field.point == nil || k.field.point.isZero(&p) {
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
			if other != "" && findKey(other) == nil {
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

func TestASweepKeepsItsOrderNamesAndStoredForm(t *testing.T) {
	sweep, err := loadText(t, "mode: sync\narrival_prob: 1e-5\nblocklength: [100, 140]\nsnr_db: [0, 5]\ninfo_bits: 20\nbound: normal\nseed: [0, 7]\nmax_time: 1h", nil)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		"sync_lambda1e-05_n100_snr0_k20_normal_seed0", "sync_lambda1e-05_n100_snr0_k20_normal_seed7",
		"sync_lambda1e-05_n140_snr0_k20_normal_seed0", "sync_lambda1e-05_n140_snr0_k20_normal_seed7",
		"sync_lambda1e-05_n100_snr5_k20_normal_seed0",
	}
	if got := sweep.Slugs(); len(got) != 8 || !slices.Equal(got[:5], want) || !IsSlug(got[0]) || IsSlug("sync_notes") {
		t.Errorf("got %q", got)
	}
	if x := sweep.Scenario.Abscissa(); x.Name != "blocklength" {
		t.Errorf("drawn against %s", x.Name)
	}

	const stored = `{"name":"my","mode":["sync"],"arrival_prob":[0.00001],"blocklength":[100,140],"snr_db":[0,5],"info_bits":[20],"bound":["normal"],` +
		`"metric":["delay","peak_age"],"engine":"event","max_time":"1h0m0s","seed":[0,7],"confidence":0.95,"alpha":0.001}`
	if data, err := json.Marshal(sweep.Scenario); err != nil || string(data) != stored {
		t.Errorf("got %s, %v", data, err)
	}
	var again Sweep
	if data, err := json.Marshal(sweep); err != nil || json.Unmarshal(data, &again) != nil || !same(sweep, &again) {
		t.Errorf("%s reads back as %+v, %v", data, again, err)
	}
	for _, text := range []string{`{"scenario": {"later": 1}}`, `{"points": [{"later": 1}]}`} {
		if err := json.Unmarshal([]byte(text), new(Sweep)); err == nil {
			t.Errorf("%s is read", text)
		}
	}
}
