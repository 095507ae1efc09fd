package store

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
)

const ours = "threshold_cu,count,empirical,"

func put(t *testing.T, path, text string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	check(t, os.WriteFile(path, []byte(text), 0o666))
}

// wantFiles compares the visible files of a folder with some names and contents.
func wantFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	for _, name := range namesIn(dir) {
		if data, err := os.ReadFile(filepath.Join(dir, name)); err == nil && name != listName {
			got[name] = string(data)
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("the files are %q, want %q", got, want)
	}
}

func TestAnEditIsKeptByEveryKindOfChange(t *testing.T) {
	long := ours + strings.Repeat("1,2,3\n", 50_000)
	edited := long[:len(long)-2] + "4\n"
	for name, c := range map[string]struct {
		change func(*Folder) error
		left   string
	}{
		"write":        {func(f *Folder) error { return f.Write("a.csv", writeString(long)) }, long},
		"prune":        {(*Folder).Prune, ""},
		"remove stale": {func(f *Folder) error { return f.RemoveStale("a.csv") }, ""},
		"clear":        {(*Folder).Clear, ""},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			check(t, os.Mkdir(filepath.Join(dir, "state"), 0o777))
			check(t, At(dir).Write("a.csv", writeString(long)))
			put(t, filepath.Join(dir, "a.csv"), edited)
			put(t, filepath.Join(dir, "a.edited.csv"), "an earlier edit")
			f := At(dir)
			check(t, c.change(f))
			want := map[string]string{"a.edited.csv": "an earlier edit", "a.edited-2.csv": edited}
			if c.left != "" {
				want["a.csv"] = c.left
			}
			wantFiles(t, dir, want)
			if notes := f.KeptNotes(); len(notes) != 1 || !strings.HasSuffix(notes[0], "a.edited-2.csv") {
				t.Errorf("the notes are %q", notes)
			}
		})
	}
}

func TestFilesOutsideARunFollowTheSameRule(t *testing.T) {
	dir := t.TempDir()
	write := func(text string, notes int) {
		t.Helper()
		got, err := WriteFiles(dir, []File{{"my figure.tex", []byte(text)}})
		if err != nil || len(got) != notes {
			t.Errorf("notes %q, error %v", got, err)
		}
	}
	write("first", 0)
	write("second", 0)
	put(t, filepath.Join(dir, "my figure.tex"), "second, edited")
	write("third", 1)
	wantFiles(t, dir, map[string]string{"my figure.tex": "third", "my figure.edited.tex": "second, edited"})
}

func TestFilesWithoutAChecksumAreKeptOnce(t *testing.T) {
	dir := t.TempDir()
	put(t, filepath.Join(dir, "state", "written"), "\nsame.csv\nother.csv\nstale.csv") // as older releases wrote it
	for _, name := range []string{"same.csv", "other.csv", "stale.csv"} {
		put(t, filepath.Join(dir, name), ours+name)
	}
	for _, text := range []string{"new", "newer"} {
		f := At(dir)
		check(t, f.Write("same.csv", writeString(ours+"same.csv")))
		check(t, f.Write("other.csv", writeString(text)))
		check(t, f.Prune())
		wantFiles(t, dir, map[string]string{"same.csv": ours + "same.csv", "other.csv": text, "other.csv.bak": ours + "other.csv", "stale.csv.bak": ours + "stale.csv"})
		if notes := f.KeptNotes(); (len(notes) == 1) != (text == "new") {
			t.Errorf("the notes are %q", notes)
		}
	}
}

func TestAnEditedScenarioIsKept(t *testing.T) {
	f := At(t.TempDir())
	writePlan := func(yaml string) { check(t, f.WritePlan(&Plan{Sweep: scenario.Sweep{YAML: yaml}})) }
	writePlan("a")
	writePlan("b")
	put(t, f.ScenarioPath(), "b # mine")
	writePlan("c")
	put(t, f.ScenarioPath(), "c # mine")
	check(t, f.Clear())
	writePlan("d")
	check(t, f.Clear())
	writePlan("e")
	check(t, os.Remove(f.state("plan")))
	wantFiles(t, f.state(), map[string]string{"written": "", "scenario.yaml": "e", "scenario.edited.yaml": "b # mine", "scenario.edited-2.yaml": "c # mine"})
}

func TestAnUnlistedFileMustLookLikeShortqs(t *testing.T) {
	const page = "%PDF-1.4\n3 0 obj\n<</Type /Page\n/Parent 1 0 R\n"
	dir := t.TempDir()
	for name, text := range map[string]string{
		"own.csv": ours, "own.pdf": page + "\n/MediaBox [0 0 252.00 199.00]",
		"a4.pdf": page + "\n/MediaBox [0 0 595.28 841.89]", "other.txt": ours, "folder.csv/x": "",
	} {
		put(t, filepath.Join(dir, name), text)
	}
	want := map[string]bool{"own.csv": true, "own.pdf": true, "a4.pdf": false, "other.txt": false, "folder.csv": false}
	if os.Symlink("own.csv", filepath.Join(dir, "link.csv")) == nil {
		want["link.csv"] = false
	}
	for name, own := range want {
		_, err := WriteFiles(dir, []File{{Name: "new" + name}, {name, []byte(ours + "new")}})
		if (err == nil) != own || exists(filepath.Join(dir, "new"+name)) != own || exists(filepath.Join(dir, name+".bak")) != own {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
