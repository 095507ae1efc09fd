package slurm

import (
	"fmt"
	"strings"

	"github.com/shortq/shortq/internal/shell"
)

// Paths and arguments appear only as quoted shell words, because #SBATCH lines
// have quoting rules of their own.
const (
	arrayScript = `#!/bin/sh
#SBATCH --job-name=shortq
#SBATCH --array=%[1]s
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
# A relative path given to this script starts from the folder that holds it.
set -eu
cd %s
%s`
	submitJobs = `for argument; do
	case $argument in -Q | --qui*)
		echo "$argument would hold back the job ID that the merge job needs; nothing was submitted." >&2
		exit 2
	esac
done
array=$(sbatch --parsable%[1]s "$@" array.sh)
array=${array%%%%;*}
if [ -z "$array" ]; then
	echo "sbatch gave no job ID, as with --quiet or --test-only, so no merge job was submitted." >&2
	echo "If squeue shows the array, run 'shortq merge' on the result folder once it has ended." >&2
	exit 1
fi
%[2]s "submitted job array $array"
if ! merge=$(sbatch --parsable%[1]s "$@" --dependency="afterany:$array" merge.sh); then
	echo "Job array $array runs without its merge job. Run 'shortq merge' on the result folder once it has ended." >&2
	exit 1
fi
%[2]s "submitted merge job ${merge%%%%;*}"
`
	testJobs = `sbatch%[1]s "$@" array.sh
sbatch%[1]s "$@" merge.sh
echo "sbatch accepts both jobs. With --test-only, nothing was submitted."
`
)

// submission returns the lines that call sbatch.
func (j Job) submission() (string, error) {
	args, logDirs, err := j.anchoredArgs()
	if _, given := testOnly.last(args); given {
		return fmt.Sprintf(testJobs, words(args)), err
	}
	// The merge job needs the ID that --quiet would hold back, so the script keeps
	// quiet in place of sbatch.
	say := "echo"
	if _, given := quiet.last(args); given {
		args, say = quiet.without(args), ":"
	}
	lines := fmt.Sprintf(submitJobs, words(args), say)
	if len(logDirs) > 0 {
		lines = "mkdir -p" + words(logDirs) + "\n" + lines
	}
	return lines, err
}

// words returns each text quoted for the shell, after a space.
func words(texts []string) string {
	var line strings.Builder
	for _, text := range texts {
		line.WriteString(" " + shell.Quote(text))
	}
	return line.String()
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
