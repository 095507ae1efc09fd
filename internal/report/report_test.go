package report

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

func setOf(t *testing.T, keys fixture.Keys) *results.Set {
	t.Helper()
	set, err := results.Open(fixture.Folder(t, keys))
	if err == nil {
		err = set.Write(t.Context(), 2, func(int) {})
	}
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestTheHeadlineAgreesOnlyIfEveryCurveDoes(t *testing.T) {
	for _, c := range []struct {
		verdict validate.Verdict
		stop    campaign.Reason
		want    validate.Verdict
	}{
		{validate.Pass, campaign.Packets, validate.Pass},
		{compare.Unstable, campaign.Unstable, validate.Pass},
		{validate.Pass, campaign.Unfinished, validate.Inconclusive},
		{validate.Inconclusive, campaign.Packets, validate.Inconclusive},
		{compare.Unchecked, campaign.Packets, compare.Unchecked},
		{validate.Fail, campaign.Unfinished, validate.Fail},
	} {
		last := compare.Blank(scenario.Point{Index: 2}, link.Delay, c.verdict)
		last.Stop = c.stop
		var p page
		p.answer(new(scenario.Scenario), []compare.Curve{compare.Blank(scenario.Point{Index: 1}, link.Delay, validate.Pass), last})
		if p.Verdict != c.want {
			t.Errorf("%+v: %s", c, p.Headline)
		}
	}
}

func TestAFailedPointIsAlwaysShown(t *testing.T) {
	var curves []compare.Curve
	for i := range 100 {
		curves = append(curves, compare.Blank(scenario.Point{Index: i}, link.Delay, validate.Pass))
	}
	curves[37].Verdict, curves[0].Verdict = validate.Fail, compare.Unstable
	if chosen := choose(curves, 2, 4); len(chosen) != 4 || chosen[0].Index != 37 || slices.Contains(chosen, curves[0].Point) {
		t.Errorf("chose %v", chosen)
	}
}

func TestThePageLeadsWithAFailureOrElseTheCCDFs(t *testing.T) {
	pictures := func(verdict validate.Verdict) *page {
		return &page{
			Overviews: []picture{{Caption: "delay"}, {Caption: "age"}},
			Details:   []detail{{Pictures: []picture{{Caption: "first"}}}, {Pictures: []picture{{Caption: "second"}, {Caption: "third", Verdict: verdict}}}},
		}
	}
	for verdict, want := range map[validate.Verdict]string{validate.Pass: "delay", validate.Fail: "third"} {
		p := pictures(verdict)
		p.chooseLead()
		if !strings.HasSuffix(p.Lead[0].Caption, want) || len(p.Overviews)+len(p.Details[1].Pictures) != 3 {
			t.Errorf("with a %s: %+v", verdict, p)
		}
	}
}

// A run is checked against these names before it starts.
func TestEveryFileIsAnnouncedAndNamesStayText(t *testing.T) {
	set, options := setOf(t, fixture.Keys{"name": "<i>", "blocklength": "3,4", "packets": "1e4"}), Options{Formats: []string{"svg"}, Workers: 2}
	if err := Write(t.Context(), set, options); err != nil {
		t.Fatal(err)
	}
	var found []string
	_ = fs.WalkDir(os.DirFS(set.Folder.Dir), ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() && !strings.HasPrefix(name, "state/") {
			found = append(found, name)
		}
		return nil
	})
	announced := slices.Concat(results.Files(&set.Plan.Sweep), Files(&set.Plan.Sweep, options))
	slices.Sort(announced)
	if !slices.Equal(found, announced) {
		t.Errorf("wrote %v, and announced %v", found, announced)
	}
	if page, _ := os.ReadFile(filepath.Join(set.Folder.Dir, "report.html")); strings.Contains(string(page), "<i>") || !strings.Contains(string(page), "&lt;i&gt;") {
		t.Error("the name is not escaped")
	}
}

func pageOf(t *testing.T, set *results.Set) string {
	t.Helper()
	if err := Write(t.Context(), set, Options{Workers: 1}); err != nil {
		t.Fatal(err)
	}
	return string(testkit.Must(os.ReadFile(filepath.Join(set.Folder.Dir, "report.html"))))
}

func TestAReportOpensWithTheAnswerAndHasARowForEachPoint(t *testing.T) {
	text := pageOf(t, setOf(t, fixture.Keys{"arrival_prob": "0.0025:0.25:0.0025", "metric": "delay", "target": "1e-3", "packets": "1000"}))
	rest := text
	for _, want := range []string{
		"the target of 0.001", "Asked: whether P(delay ≥ 20) can be kept within 0.001, at 100 points that differ in arrival_prob.",
		"is smallest at point 1 (λ = 0.0025)", "21 points are unstable (points 80 to 100)", "All have sync, n = 4, ε = 0.2.",
		"<th>point</th><th>arrival_prob</th><th>verdict</th>",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("no %q in its place", want)
		}
	}
	if rows := strings.Count(rest, "<tr><td>"); rows != 100 || strings.Count(text, "<li><b class=\"verdict") > 3 {
		t.Errorf("%d rows, and %d notes", rows, strings.Count(text, "<li><b class=\"verdict"))
	}
}

func TestTheBestPointComesWithItsDoubts(t *testing.T) {
	for want, keys := range map[string]fixture.Keys{
		"leaves out lost units, and the loss there is": {"buffer": "0:2", "metric": "delay"},
		"1 other point may do just as well":            {"buffer": "30,31", "metric": "age", "solver": "off"},
	} {
		if text := pageOf(t, setOf(t, keys)); !strings.Contains(text, want) {
			t.Errorf("%v: no %q", keys, want)
		}
	}
}

func TestAContradictedExactValueIsNotTheBest(t *testing.T) {
	set := setOf(t, fixture.Keys{"arrival_prob": "0.05,0.1", "metric": "delay"})
	set.WithUnlisted[1].Verdict, set.WithUnlisted[1].Requested[0].Reference = validate.Fail, 1e-9
	text := pageOf(t, set)
	if best := strings.Index(text, "is smallest at point 1"); best < strings.Index(text, "contradicts the formulas") {
		t.Error("the page does not open with the failure, and then with point 1")
	}
}

func TestEachLineOfASweepHasItsBestPoint(t *testing.T) {
	text := pageOf(t, setOf(t, fixture.Keys{"mode": "sync,async", "arrival_prob": "0.05,0.1,0.15", "metric": "delay", "packets": "1000"}))
	for _, want := range []string{"For sync, P(delay ≥ 20) is smallest at point 1 ", "For async, P(delay ≥ 20) is smallest at point 4 "} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q", want)
		}
	}
}
