// Package slurm writes the scripts that run a campaign as a Slurm job array.
package slurm

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
)

// A Job is a campaign in shards, with the merge that follows it.
type Job struct {
	Folder   *store.Folder
	Shards   int
	Throttle int      // the most tasks that run at once, or 0 for no limit
	Plots    string   // for the merge
	Args     []string // for sbatch
}

// Check refuses arguments that would undo the job's own.
func (j Job) Check() error {
	if j.Shards < 1 || j.Shards > store.MaxShards {
		return input.Errorf("--shards: %d is not allowed; want 1 to %d", j.Shards, store.MaxShards)
	}
	if j.Throttle < 0 {
		return input.Errorf("--throttle: %d is not allowed; want the most tasks to run at once, or 0 for no limit", j.Throttle)
	}
	for _, o := range []option{array, wrap} {
		if _, given := o.last(j.Args); given {
			return input.Errorf("%s cannot be passed to sbatch: shortq sets the array and the script itself; --throttle N limits the tasks that run at once", o.long)
		}
	}
	_, _, err := j.anchoredArgs()
	return err
}

func (j Job) anchoredArgs() (args, logDirs []string, err error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, nil, err
	}
	return anchor(j.Args, dir)
}

// CPUs returns the CPUs of a task, as far as the arguments say.
func (j Job) CPUs() int {
	text, _ := cpus.last(j.Args)
	n, _ := strconv.ParseInt(text, 10, 16) // sbatch refuses what is no number
	return max(1, int(n))
}

// Files are the names of what Write may put into the folder.
var Files = []string{"slurm/array.sh", "slurm/merge.sh", "slurm/submit.sh", "slurm/shortq.bin"}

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
	submission, err := j.submission()
	if err != nil {
		return "", err
	}
	tasks := fmt.Sprintf("0-%d", j.Shards-1)
	if j.Throttle > 0 {
		tasks += fmt.Sprintf("%%%d", j.Throttle)
	}
	for name, script := range map[string]string{
		"array.sh": fmt.Sprintf(arrayScript, tasks, shell.Quote(program), shell.Quote(store.At(dir).ScenarioPath()), shell.Quote(dir), j.Shards,
			logTo(dir, "shard-%a.log")),
		"merge.sh":  fmt.Sprintf(mergeScript, logTo(dir, "merge.log"), shell.Quote(program), shell.Quote(dir), shell.Quote(j.Plots)),
		"submit.sh": fmt.Sprintf(submitScript, shell.Quote(filepath.Join(dir, "slurm")), submission),
	} {
		if err := j.writeExecutable(name, strings.NewReader(script)); err != nil {
			return "", err
		}
	}
	return filepath.Join(j.Folder.Dir, "slurm", "submit.sh"), nil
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
		return fmt.Errorf("the submission did not complete (%w), for the reason above; the script is %s", err, script)
	}
	return nil
}
