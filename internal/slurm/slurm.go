// Package slurm writes the scripts that run a campaign as a Slurm job array.
package slurm

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
)

// A Job is a campaign in shards, with the merge that follows it.
type Job struct {
	Folder *store.Folder
	Shards int
	Plots  string   // for the merge
	Args   []string // for sbatch
}

// Check refuses arguments that would undo the job's own.
func (j Job) Check() error {
	if j.Shards < 1 || j.Shards > store.MaxShards {
		return input.Errorf("--shards: %d is not allowed; want 1 to %d", j.Shards, store.MaxShards)
	}
	for _, arg := range j.Args {
		if strings.HasPrefix(arg, "--array") || strings.HasPrefix(arg, "-a") || strings.HasPrefix(arg, "--wrap") {
			return input.Errorf("%s cannot be passed to sbatch: shortq sets the array and the script itself", input.Quote(arg))
		}
	}
	return nil
}

var cpusPerTask = regexp.MustCompile(`(?:^| )(?:--cpus-per-task[= ]|-c ?)(\d{1,4})\b`)

// CPUs returns the CPUs of a task, as far as the arguments say.
func (j Job) CPUs() int {
	cpus := 1
	for _, m := range cpusPerTask.FindAllStringSubmatch(strings.Join(j.Args, " "), -1) {
		cpus, _ = strconv.Atoi(m[1]) // the pattern admits only digits
	}
	return max(1, cpus)
}

// Paths and arguments appear only as quoted shell words, because #SBATCH lines
// have quoting rules of their own.
const (
	arrayScript = `#!/bin/sh
#SBATCH --job-name=shortq
#SBATCH --array=0-%[1]d
#SBATCH --requeue
%[6]s
# One shard. exec lets Slurm's SIGTERM reach shortq, which then saves.
exec %[2]s run %[3]s --out %[4]s --shard "$SLURM_ARRAY_TASK_ID/%[5]d"
`
	mergeScript = `#!/bin/sh
#SBATCH --job-name=shortq-merge
%s
# Joins the shards and writes the results, or names the shards that are missing.
exec %s merge %s --plots %s
`
	submitScript = `#!/bin/sh
# Submits the shards and their merge. Run it again after tasks have timed out or
# been cancelled. Shards that have met their goal end at once; the others resume,
# each with a new max_time if the scenario has one.
set -eu
cd %s
array=$(sbatch --parsable%[2]s "$@" array.sh)
array=${array%%%%;*}
echo "submitted job array $array"
merge=$(sbatch --parsable%[2]s "$@" --dependency="afterany:$array" merge.sh)
echo "submitted merge job ${merge%%%%;*}"
`
)

// Write writes the scripts into the folder's slurm/, and returns the path of
// the one that submits the others.
func (j Job) Write() (string, error) {
	dir, err := filepath.Abs(j.Folder.Dir)
	if err != nil {
		return "", err
	}
	program, err := j.program(dir)
	if err != nil {
		return "", err
	}
	args := ""
	for _, arg := range j.Args {
		args += " " + shell.Quote(arg)
	}
	for name, script := range map[string]string{
		"array.sh": fmt.Sprintf(arrayScript, j.Shards-1, shell.Quote(program), shell.Quote(store.At(dir).ScenarioPath()), shell.Quote(dir), j.Shards,
			logTo(dir, "shard-%a.log")),
		"merge.sh":  fmt.Sprintf(mergeScript, logTo(dir, "merge.log"), shell.Quote(program), shell.Quote(dir), shell.Quote(j.Plots)),
		"submit.sh": fmt.Sprintf(submitScript, shell.Quote(filepath.Join(dir, "slurm")), args),
	} {
		if err := j.writeExecutable(name, strings.NewReader(script)); err != nil {
			return "", err
		}
	}
	return filepath.Join(j.Folder.Dir, "slurm", "submit.sh"), nil
}

// logTo returns the lines that append a job's output to a file in its working
// folder. Slurm reads the file's whole path as a pattern, and cannot start a job
// if the folder has a % or a backslash in it. There the shell writes the log,
// which then lacks Slurm's own notices.
func logTo(dir, pattern string) string {
	if strings.ContainsAny(dir, `%\`) {
		return fmt.Sprintf("#SBATCH --output=/dev/null\nexec >>\"%s\" 2>&1", strings.Replace(pattern, "%a", "$SLURM_ARRAY_TASK_ID", 1))
	}
	return "#SBATCH --output=" + pattern + "\n#SBATCH --open-mode=append"
}

// program returns the path of this program. The one that `go run` builds is
// gone by the time the jobs start, so it is copied into the folder.
func (j Job) program(dir string) (string, error) {
	path, err := os.Executable()
	if err != nil || !strings.Contains(path, "go-build") {
		return path, err
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	return filepath.Join(dir, "slurm", "shortq.bin"), j.writeExecutable("shortq.bin", file)
}

func (j Job) writeExecutable(name string, contents io.Reader) error {
	err := j.Folder.Write("slurm/"+name, func(w io.Writer) error {
		_, err := io.Copy(w, contents)
		return err
	})
	if err != nil {
		return err
	}
	return os.Chmod(filepath.Join(j.Folder.Dir, "slurm", name), 0o755)
}

// Submit runs the script that Write returned.
func Submit(ctx context.Context, script string, stdout, stderr io.Writer) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return fmt.Errorf("sbatch is not on the PATH; on the cluster, run sh %s", shell.Quote(script))
	}
	cmd := exec.CommandContext(ctx, "sh", "--", script)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("sbatch refused the jobs (%w); the script is %s", err, script)
	}
	return nil
}
