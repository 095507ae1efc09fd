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
