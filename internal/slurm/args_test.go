package slurm

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestPathsAreAnchoredWhereTheyWereTyped(t *testing.T) {
	if !filepath.IsAbs("/") {
		t.Skip("Slurm's paths are those of Unix")
	}
	for _, c := range []struct{ args, dir, want, logDirs string }{
		{"--output logs/%a.log --time 5", "/home", "--output /home/logs/%a.log --time 5", "/home/logs"},
		{"--out=a.log -eerr/b.log -i in", "/home", "--out=/home/a.log -e/home/err/b.log -i /home/in", "/home /home/err"},
		{"-o /tmp/%j/a.log --open-mode append", "/home", "-o /tmp/%j/a.log --open-mode append", ""},
		{"-o a.log -D work", "/home", "-o /home/work/a.log -D /home/work", "/home/work"},
		{"--export-file env --export ALL --export-file=3", "/home", "--export-file /home/env --export ALL --export-file=3", ""},
		{"-o none --error=NONE -iNone", "/home", "-o none --error=NONE -iNone", ""},
		{"-o ./none -D none", "/home", "-o /home/none/./none -D /home/none", "/home/none"},
		{"-o a.log", "/50%", "-o /50%%/a.log", "/50%"},
	} {
		got, logDirs, err := anchor(strings.Fields(c.args), c.dir)
		if err != nil || strings.Join(got, " ") != c.want || !slices.Equal(logDirs, strings.Fields(c.logDirs)) {
			t.Errorf("%s: got %q, folders %q, %v", c.args, got, logDirs, err)
		}
	}
	if _, _, err := anchor([]string{"-o", "a.log"}, `/a\b`); err == nil {
		t.Error("a log below a backslash is accepted")
	}
}

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]string{
		"90": "1h30m", "5:30": "5m30s", "9:00:00": "9h", "2-12": "60h", "1-0:30": "24h30m", "1-02:03:04": "26h3m4s", "UNLIMITED": "0s", "0": "0s",
	} {
		if limit, _ := time.ParseDuration(want); parseLimit(text) != limit {
			t.Errorf("%s: got %v, want %s", text, parseLimit(text), want)
		}
	}
	for args, want := range map[string]int{"-t 60": 1, "-t60": 1, "--time=61": 0, "--time-min 5": 0, "--time 5 --time 2:00:00": 0, "": 0, "-o logs/%j/a.log": 1, "-o logs/%j.log": 0} {
		if got := (Job{Shards: 1001, Args: strings.Fields(args)}).Warnings(time.Hour); len(got) != want {
			t.Errorf("%s: warnings %q", args, got)
		}
	}
}
