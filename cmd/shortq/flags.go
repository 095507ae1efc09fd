package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/scenarios"
)

// addScenarioFlags gives a command a flag for every key, so that the same flags can be passed
// to every command. The help lists only the keys for which shown is true.
func addScenarioFlags(cmd *cobra.Command, shown keySet) {
	cmd.Flags().SortFlags = false
	for _, k := range scenario.Keys() {
		cmd.Flags().VarPF(&keyValue{joins: k.Syntax().Pairs}, k.Flag(), "", k.Help).Hidden = !shown(k)
		_ = cmd.RegisterFlagCompletionFunc(k.Flag(), cobra.FixedCompletions(k.Choices(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions(scenarios.Names(), cobra.ShellCompDirectiveDefault)
}

// dashed lets a flag be spelt with underscores, as its key is.
func dashed(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-"))
}

// suggestFlag extends the error for an unknown flag by the flag that was probably meant.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	if advice := scenario.Translation(input.Word(unknown.GetSpecifiedName())); advice != "" {
		return fmt.Errorf("%w; %s", err, advice)
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, input.Word(f.Name)) })
	if meant := scenario.NearestName(input.Word(unknown.GetSpecifiedName()), names); meant != "" {
		return fmt.Errorf("%w; did you mean --%s?", err, cmd.Flags().Lookup(meant).Name)
	}
	return err
}

// rangeHelp ends the help of each command that takes a sweep.
const rangeHelp = `

Flags take a value, a list (100,140), a range (100:160, or 100:160:20 with the
step last), or a range as in a file ('{from: 1, to: 64, points: 7, log: true}').`

// A keySet reports whether a command's help lists a key.
type keySet func(*scenario.Key) bool

// linkAnd returns the set of the keys that describe a link, and the named keys.
func linkAnd(names ...string) keySet {
	return func(k *scenario.Key) bool { return k.DescribesLink() || slices.Contains(names, k.Name) }
}

// allButGenerated is the set of the keys that a user may want to type.
func allButGenerated(k *scenario.Key) bool { return !k.Generated }

// A keyValue is the text of a key's flag. If the flag is repeated, the last text counts, except that conditions add up.
type keyValue struct {
	text  string
	joins bool
}

func (v *keyValue) Set(text string) error {
	if v.joins && v.text != "" {
		text = v.text + "," + text
	}
	v.text = text
	return nil
}

func (v *keyValue) String() string { return v.text }
func (v *keyValue) Type() string   { return "X" }

// slowLoad is the time after which a user should hear why nothing has happened yet.
const slowLoad = 3 * time.Second

// load reads the scenario that a command names, if any, with the command's flags in place of
// its keys. It prints the warnings.
func (a *app) load(cmd *cobra.Command, args []string, use loader.Use) (*scenario.Sweep, error) {
	flags, source := map[string]string{}, ""
	for _, k := range scenario.Keys() {
		if flag := cmd.Flags().Lookup(k.Flag()); flag.Changed {
			flags[k.Name] = flag.Value.String()
		}
	}
	if len(args) > 0 {
		source = args[0]
		if source == "" {
			return nil, input.Errorf("the scenario's name is empty")
		}
	}
	if quiet, _ := cmd.Flags().GetBool("quiet"); !quiet { // false if the command lacks it
		defer time.AfterFunc(slowLoad, func() {
			a.note("still working out each point's error probabilities from its channel, which max_time does not limit")
		}).Stop()
	}
	sweep, err := loader.Load(cmd.Context(), source, flags, use)
	if missing, ok := errors.AsType[loader.MissingCodeFile](err); ok && use == loader.ForRun {
		if flags["code_table"] = storedCodeTable(cmd, missing); flags["code_table"] != "" {
			a.note(fmt.Sprintf("%s is missing, so its rows come from the result folder", missing.Path))
			sweep, err = loader.Load(cmd.Context(), source, flags, use)
		}
	}
	if err == nil {
		a.warn(sweep.Notes...)
	}
	return sweep, err
}

// storedCodeTable returns the rows of a missing code file as the run's folder has stored them,
// or "".
func storedCodeTable(cmd *cobra.Command, missing loader.MissingCodeFile) string {
	if fresh, _ := cmd.Flags().GetBool("fresh"); fresh { // false if the command lacks it
		return ""
	}
	out, _ := cmd.Flags().GetString("out") // every command that runs has it
	for _, dir := range []string{out, filepath.Join(cmp.Or(out, "results"), missing.Scenario)} {
		if plan, err := store.At(dir).ReadPlan(); dir != "" && err == nil && plan.Points[0].CodeFile == filepath.Base(missing.Path) {
			return plan.Scenario.CodeTable
		}
	}
	return ""
}

// outputFlags are the flags of the commands that draw figures.
type outputFlags struct {
	plots   string
	workers int
	quiet   bool
}

func (o *outputFlags) addPlots(cmd *cobra.Command, formats string) {
	cmd.Flags().StringVar(&o.plots, "plots", formats, "any of svg,pdf,png, or none")
	o.workers = defaultWorkers()
}

func (o *outputFlags) add(cmd *cobra.Command, formats string) {
	o.addPlots(cmd, formats)
	o.addWork(cmd)
}

// addWork adds the flags of any long computation.
func (o *outputFlags) addWork(cmd *cobra.Command) {
	cmd.Flags().IntVar(&o.workers, "workers", defaultWorkers(), "CPUs to use")
	cmd.Flags().BoolVarP(&o.quiet, "quiet", "q", false, "show no progress")
}

func (o *outputFlags) checkWorkers() error {
	if o.workers < 1 || o.workers > 4096 {
		return input.Errorf("--workers: %d is out of range; want 1 to 4096", o.workers)
	}
	return nil
}

func (o *outputFlags) options() (report.Options, error) {
	if err := o.checkWorkers(); err != nil {
		return report.Options{}, err
	}
	formats, err := figure.ParseFormats(o.plots)
	return report.Options{Formats: formats, Workers: o.workers}, err
}

// defaultWorkers returns the number of CPUs that the process may use. It also reads Slurm's
// allotment, because Slurm does not always enforce that.
func defaultWorkers() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return min(n, runtime.GOMAXPROCS(0))
		}
	}
	return runtime.GOMAXPROCS(0)
}
