package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shortq/shortq/internal/input"
)

// An option is one of sbatch's that shortq has to understand.
type option struct {
	long     string
	shortest string // the least that sbatch takes for the long name
	short    string // "" for none
	hasValue bool
}

var (
	array    = option{long: "--array", shortest: "--ar", short: "-a", hasValue: true}
	wrap     = option{long: "--wrap", shortest: "--wr", hasValue: true}
	cpus     = option{long: "--cpus-per-task", shortest: "--cpus-per-t", short: "-c", hasValue: true}
	limit    = option{long: "--time", shortest: "--time", short: "-t", hasValue: true}
	quiet    = option{long: "--quiet", shortest: "--qui", short: "-Q"}
	testOnly = option{long: "--test-only", shortest: "--te"}
	chdir    = option{long: "--chdir", shortest: "--chd", short: "-D", hasValue: true}

	// The job opens these, as patterns, from its working folder.
	logs = []option{
		{long: "--output", shortest: "--ou", short: "-o", hasValue: true},
		{long: "--error", shortest: "--er", short: "-e", hasValue: true},
	}
	stdin = option{long: "--input", shortest: "--in", short: "-i", hasValue: true}
	// sbatch itself looks these up.
	paths = []option{
		chdir,
		{long: "--nodefile", shortest: "--nodef", short: "-F", hasValue: true},
		{long: "--export-file", shortest: "--export-", hasValue: true},
		{long: "--bbf", shortest: "--bbf", hasValue: true},
	}
)

// A use is an option in a list of arguments. Its value ends the argument at index.
type use struct {
	index int
	value string
}

func (o option) uses(args []string) (found []use) {
	for i, arg := range args {
		name, value, joined := strings.Cut(arg, "=")
		if rest, ok := strings.CutPrefix(arg, o.short); ok && o.short != "" {
			value, joined = rest, rest != ""
		} else if !strings.HasPrefix(name, o.shortest) || !strings.HasPrefix(o.long, name) {
			continue
		}
		if !o.hasValue || joined || i == len(args)-1 {
			found = append(found, use{i, value})
		} else {
			found = append(found, use{i + 1, args[i+1]})
		}
	}
	return found
}

// last returns the value that sbatch would take.
func (o option) last(args []string) (value string, given bool) {
	uses := o.uses(args)
	if len(uses) == 0 {
		return "", false
	}
	return uses[len(uses)-1].value, true
}

// anchor makes the paths among the arguments absolute, as they were meant from
// the folder dir, since the jobs are submitted from another. It also returns the
// folders of the logs, which Slurm before 23.02 does not create.
func anchor(args []string, dir string) (anchored, logDirs []string, err error) {
	anchored = slices.Clone(args)
	prepend := func(u use, base string) {
		if u.value != "" && !filepath.IsAbs(u.value) {
			anchored[u.index] = strings.TrimSuffix(args[u.index], u.value) + strings.TrimSuffix(base, "/") + "/" + u.value
		}
	}
	for _, o := range paths {
		for _, u := range o.uses(args) {
			if _, err := strconv.Atoi(u.value); err != nil || o.long != "--export-file" { // which also takes a descriptor
				prepend(u, dir)
			}
		}
	}
	if working, ok := chdir.last(anchored); ok {
		dir = working
	}
	for _, o := range append(slices.Clone(logs), stdin) {
		for _, u := range o.uses(args) {
			if strings.EqualFold(u.value, "none") { // sbatch's word for /dev/null
				continue
			}
			if !filepath.IsAbs(u.value) && strings.Contains(dir, `\`) {
				return nil, nil, input.Errorf(`%s: Slurm cannot open a file below a folder with \ in its name; give an absolute path elsewhere`, o.long)
			}
			prepend(u, strings.ReplaceAll(dir, "%", "%%"))
			if parent := filepath.Dir(u.value); o != stdin && !strings.ContainsAny(parent, `%\`) {
				if !filepath.IsAbs(parent) {
					parent = filepath.Join(dir, parent)
				}
				logDirs = append(logDirs, parent)
			}
		}
	}
	return anchored, logDirs, nil
}

// without returns the arguments but for an option that takes no value.
func (o option) without(args []string) []string {
	return slices.DeleteFunc(slices.Clone(args), func(arg string) bool {
		uses := o.uses([]string{arg})
		return len(uses) > 0 && uses[0].value == ""
	})
}

var timeLimit = regexp.MustCompile(`^(?:(\d{1,5})-)?(\d{1,7})(?::(\d{1,7}))?(?::(\d{1,7}))?$`)

// parseLimit reads Slurm's M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. It returns 0
// for no limit, and for what it leaves to sbatch to refuse.
func parseLimit(text string) time.Duration {
	m := timeLimit.FindStringSubmatch(text)
	if m == nil {
		return 0
	}
	units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
	if m[1] == "" && m[4] == "" {
		units = []time.Duration{0, time.Minute, time.Second, 0}
	}
	var total time.Duration
	for i, unit := range units {
		n, _ := strconv.Atoi(m[i+1]) // 0 for a part that is left out
		total += time.Duration(n) * unit
	}
	return total
}

// defaultMaxArraySize is Slurm's, unless the cluster sets another.
const defaultMaxArraySize = 1001

// Warnings returns what may keep the job from finishing, given the scenario's max_time.
func (j Job) Warnings(maxTime time.Duration) (warnings []string) {
	if j.Shards > defaultMaxArraySize {
		warnings = append(warnings, fmt.Sprintf("Slurm refuses an array of %d tasks unless MaxArraySize has been raised from its default of %d "+
			"(see: scontrol show config); fewer --shards with a higher --cpus-per-task do the same work", j.Shards, defaultMaxArraySize))
	}
	for _, o := range logs {
		if file, _ := o.last(j.Args); strings.ContainsAny(filepath.Dir(file), `%\`) {
			warnings = append(warnings, fmt.Sprintf("%s has a pattern in its folder's name; shortq cannot create that folder, "+
				"and on Slurm before 23.02 the job then fails at once", o.long))
		}
	}
	text, _ := limit.last(j.Args)
	if allowed := parseLimit(text); allowed > 0 && maxTime >= allowed {
		warnings = append(warnings, fmt.Sprintf("max_time is %v, but Slurm ends each task after %v (--time), so a shard that relies on max_time "+
			"never counts as finished; lower --max-time or raise --time", maxTime, allowed))
	}
	return warnings
}
