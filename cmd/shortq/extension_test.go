package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

// parts are the parts of the simulator that must be taught a new field: the file of each, and the
// engines that need it.
var parts = map[string]struct{ file, engines string }{
	"link":      {"link/fields.go", ""},
	"key":       {"sim/key.go", "tick event rare"},
	"plan":      {"sim/internal/plan/plan.go", "tick event rare"},
	"tick":      {"sim/internal/tick/tick.go", "tick"},
	"event":     {"sim/internal/event/server.go", "event rare"},
	"splitting": {"sim/internal/splitting/particle.go", "rare"},
}

// trialEdits follow docs/architecture.md. They add a metric that nothing counts, and these keys:
//
//   - spare_room, which only the tick engine claims to model;
//   - extra_delay, which only the event engine's server models, and adds to every delay;
//   - but_key, but_plan and so on, each of which all parts of the simulator claim but one.
func trialEdits() map[string][][2]string {
	edits := map[string][][2]string{
		"link/metric.go":               {{"Age, LateOrLost}", `Age, LateOrLost, "jitter"}`}},
		"sim/internal/event/sender.go": {{"Deliver(u, step+", "Deliver(u, s.extraDelay+step+"}},
		"sim/internal/event/server.go": {{"type server struct {", "type server struct { extraDelay int64"}, {"&server{", "&server{extraDelay: l.ExtraDelay,"}},
	}
	insert := func(file, after, text string) { edits[file] = append(edits[file], [2]string{after, after + text}) }
	addKey := func(name, field, more string, taught ...string) {
		insert("link/link.go", "type Link struct {", "\n"+field+" int64\n")
		const next = "\t{\n\t\tName: \"metric\""
		edits["internal/scenario/keys.go"] = append(edits["internal/scenario/keys.go"], [2]string{next, fmt.Sprintf(
			`{Name: %q, field: parameter(func(p *Point) *int64 { return &p.%s }, whole[int64](0, 9, "0 to 9")), List: true, %s},`, name, field, more) + next})
		for _, part := range taught {
			switch part {
			case "link":
				insert(parts[part].file, "return Link{", fmt.Sprintf("%s: l.%[1]s,", field))
			case "key":
				insert(parts[part].file, "return []keyField{", fmt.Sprintf("{%q, unlessZero(l.%s)},", name, field))
			default:
				insert(parts[part].file, "var Fields = []string{", fmt.Sprintf("%q,", name))
			}
		}
	}
	addKey("spare_room", "SpareRoom", `Help: "places to spare", aliases: []string{"slack"},
		slug: "spare", label: "%s spare", legend: "%s to spare", Axis: "Spare places", Variables: []string{"b"}`, "link", "key", "plan", "tick")
	addKey("extra_delay", "ExtraDelay", `slug: "extra", label: "extra %s"`, "link", "key", "plan", "event")
	for part := range parts {
		others := slices.DeleteFunc(slices.Collect(maps.Keys(parts)), func(other string) bool { return other == part })
		addKey("but_"+part, "But"+strings.ToUpper(part[:1])+part[1:], `slug: "but`+part+`", label: "but %s"`, others...)
	}
	return edits
}

// buildTrial builds shortq with those edits, and leaves the source as it is.
func buildTrial(t *testing.T) string {
	dir, overlay := t.TempDir(), map[string]string{}
	for name, edits := range trialEdits() {
		path, _ := filepath.Abs(filepath.Join("..", "..", name))
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		text := string(data)
		for _, edit := range edits {
			if !strings.Contains(text, edit[0]) {
				t.Fatalf("%s has no %q to edit", name, edit[0])
			}
			text = strings.Replace(text, edit[0], edit[1], 1)
		}
		overlay[path] = filepath.Join(dir, strings.ReplaceAll(name, "/", "_"))
		if err := os.WriteFile(overlay[path], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	list, program := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "trial.exe")
	data, _ := json.Marshal(map[string]map[string]string{"Replace": overlay})
	if err := os.WriteFile(list, data, 0o666); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-overlay", list, "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

func TestANewKeyOrMetricIsCarriedEverywhereOrRefused(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	program, dir := buildTrial(t), t.TempDir()
	trial := func(status int, line string) string {
		t.Helper()
		args := strings.Fields(strings.ReplaceAll(line, "LINK", "--mode sync --arrival-prob 0.1 --blocklength 4 --error-prob 0.2 --thresholds 20"))
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if statusOf(err) != status {
			t.Fatalf("%s: exit status %d, want %d\n%s", line, statusOf(err), status, output)
		}
		return string(output)
	}

	for line, want := range map[string]string{
		"run LINK --spare-room 0,3":                     "engine event does not model spare_room = 3",
		"run LINK --spare-room 3 --engine rare":         "engine rare does not model spare_room = 3",
		"slurm LINK --spare-room 3 --shards 2":          "does not model spare_room = 3",
		"run LINK --metric jitter":                      "does not count the metric jitter",
		"design LINK --spare-room 3":                    "no closed form for spare_room = 3",
		"design LINK --spare-room 3 --blocklength 40,4": "no closed form for spare_room = 3",
		"design example --spare-room 3 --target 1e-3":   "no closed form for spare_room = 3",
		"design LINK --metric jitter":                   "no closed form for the metric jitter",
		"design example --metric jitter --target 1e-3":  "no closed form for the metric jitter",
		"run LINK --spare-room 10":                      "want 0 to 9",
		"run LINK --slack 1":                            "did you mean --spare-room",
	} {
		wantIn(t, trial(exitBadInput, line), want)
	}
	for name, part := range parts {
		for engine := range strings.FieldsSeq(part.engines) {
			wantIn(t, trial(exitBadInput, "run LINK --but-"+name+" 1 --engine "+engine), "engine "+engine+" does not model but_"+name+" = 1")
		}
	}
	for _, flags := range []string{"--engine tick", "--engine event", "--engine rare", "--arrival-prob 0.9"} {
		wantIn(t, trial(exitBadInput, "run LINK --but-link 1 "+flags), "do not allow for but_link = 1")
	}
	wantIn(t, trial(0, "exact LINK --but-link 1 --metric late_or_lost"), "sync,late_or_lost,0.1,4,0.2,20,,,,,,,,,,fcfs,")
	wantIn(t, trial(exitBadInput, "trace LINK --but-tick 1"), "engine tick does not model but_tick = 1")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("a refused command wrote %s", left[0].Name())
	}
	wantIn(t, trial(0, "exact LINK --spare-room 3 --metric delay"), ",doppler,spare_room,", " sync,delay,0.1,4,0.2,20,,,,,,,,,,fcfs,", ",0,0,,0,1,1,all,oldest,,,,,,,3,", "no closed form for spare_room = 3")
	wantIn(t, trial(0, "exact LINK --metric jitter"), "sync,jitter,0.1,4,0.2,20,,,,,,,,,", "no closed form for the metric jitter")
	wantIn(t, trial(0, "design LINK"), ",doppler,spare_room,")
	// With no further code, design searches the new key. Only its value 0 has exact values.
	wantIn(t, trial(0, "design LINK --solve spare_room --target 0.5"), "spare_room 0 is enough", ",above_range,")
	wantIn(t, trial(0, "exact --period 9 --blocklength 4 --error-prob 0.2 --max-attempts 1 --metric delay --thresholds 9 --extra-delay 9"), "no closed form")

	const run = "run LINK --engine tick --packets 1e5 --metric both --out out "
	wantIn(t, trial(0, run+"--spare-room 0,3 --blocklength 4,5"), "ε = 0.2, 3 spare", "Curves: 4 pass, 4 unchecked")
	rows := testkit.ReadCSV(t, filepath.Join(dir, "out", "summary.csv"))
	plain, spare := rows[0], rows[4]
	if plain["spare_room"] != "" || plain["ccdf_file"] != "ccdf/sync_lambda0.1_n4_eps0.2_seed1_delay.csv" || plain["verdict"] != "pass" {
		t.Errorf("without the key: %v", plain)
	}
	if spare["spare_room"] != "3" || spare["ccdf_file"] != "ccdf/sync_lambda0.1_n4_eps0.2_spare3_seed1_delay.csv" ||
		spare["exact_mean_cu"]+spare["p_value"]+spare["netcalc_holds"] != "" || spare["mean_cu"] == plain["mean_cu"] {
		t.Errorf("with the key: %v", spare)
	}
	figure, _ := os.ReadFile(filepath.Join(dir, "out", "plots", "sweep_delay_20.svg"))
	page, _ := os.ReadFile(filepath.Join(dir, "out", "report.html"))
	wantIn(t, string(figure), ">sync<", ">3 to spare<")
	wantIn(t, string(page), "not every curve has exact values")
	wantIn(t, trial(exitBadInput, "check out --point 3 --pgf b*s"), "G(1) = 3")
	wantIn(t, trial(exitBadInput, run+"--spare-room 3 --blocklength 4,5"), "sync_lambda0.1_n4_eps0.2_seed1 is there but not here")

	// The fast path would leave the extra delay out. Without that key the link is deterministic, and a delay
	// of 20 CUs is impossible, so a precision would have nothing to wait for.
	const regular = "run --mode async --period 50 --blocklength 4 --error-prob 0 --metric delay --thresholds 20 --precision 0.1 --packets 2e5 --plots none "
	wantIn(t, trial(0, regular+"--out without"), "impossible")
	if output := trial(0, regular+"--out with --extra-delay 9"); strings.Contains(output, "impossible") {
		t.Errorf("the limits of another link are applied:\n%s", output)
	}
	without, with := testkit.ReadCSV(t, filepath.Join(dir, "without", "summary.csv"))[0], testkit.ReadCSV(t, filepath.Join(dir, "with", "summary.csv"))[0]
	if without.Float("packets") >= 2e5 || with.Float("packets") < 2e5 || with["mean_cu"] != "13" {
		t.Errorf("without the extra delay: %v\nwith it: %v", without, with)
	}

	// The program without the key does not mistake such a folder for one of its own.
	wantIn(t, shortq(t, exitError, "report", filepath.Join(dir, "out")), `the key "spare_room", from a newer shortq`)
	trial(0, run+"--fresh")
	if tallies := filesIn(filepath.Join(dir, "out"), ".tally"); len(tallies) != 1 {
		t.Errorf("--fresh left %d tallies", len(tallies))
	}
}
