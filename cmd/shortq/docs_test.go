//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/testkit"
)

var (
	fenced     = regexp.MustCompile("(?s)(?:<!-- file: (\\S+) -->\n)?```(\\w*)\n(.*?)```")
	command    = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?:[^$\n].*)?\n)*)`)
	exitRemark = regexp.MustCompile(`# exits with (\d+)$`)
	mantissa   = regexp.MustCompile(`\d\.\d+`)
	localLink  = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

// TestManual plays each page in a folder of its own. A block after
// <!-- file: NAME --> is saved under that name. In a console block, each "$"
// command must exit with 0, or as its "# exits with" remark says, and must print
// the lines below it in that order; "..." stands for any others.
func TestManual(t *testing.T) {
	t.Parallel()
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			if strings.HasPrefix(filepath.Base(page), "tutorial") {
				testkit.Long(t)
			}
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			for _, link := range localLink.FindAllStringSubmatch(string(text), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
					t.Error(err)
				}
			}
			dir := t.TempDir()
			for _, block := range fenced.FindAllStringSubmatch(string(text), -1) {
				play(t, dir, block[1], block[2], block[3])
			}
		})
	}
}

func play(t *testing.T, dir, file, language, text string) {
	const python = "/usr/bin/python3"
	switch {
	case file != "":
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	case language == "python" && exec.Command(python, "-c", "import pandas").Run() == nil:
		expect(t, dir, exec.Command(python, "-c", text), 0, "")
	case language == "console":
		for _, c := range command.FindAllStringSubmatch(text, -1) {
			status := 0
			if remark := exitRemark.FindStringSubmatch(c[1]); remark != nil {
				status, _ = strconv.Atoi(remark[1])
			}
			expect(t, dir, exec.Command("sh", "-c", strings.Replace(c[1], "go run ./cmd/shortq", "shortq", 1)), status, c[2])
		}
	}
}

func expect(t *testing.T, dir string, cmd *exec.Cmd, status int, lines string) {
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if statusOf(err) != status {
		t.Fatalf("%v: exit status %d, want %d\n%s", cmd, statusOf(err), status, output)
	}
	rest, found := string(output), false
	if strings.Contains(cmd.String(), "rare") && !arithmetic.Current().IsUsual() { // other samples share only the powers of ten
		rest, lines = mantissa.ReplaceAllString(rest, "X"), mantissa.ReplaceAllString(lines, "X")
	}
	for line := range strings.Lines(lines) {
		if line == "...\n" {
			continue
		}
		if _, rest, found = strings.Cut(rest, line); !found {
			t.Errorf("%v: no line %q in:\n%s", cmd, line, output)
			return
		}
	}
}
