package loader

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/scenarios"
)

// Load returns the sweep of a scenario, with flags in place of its keys. The flags are given
// by the names of their keys.
//
// The source is a scenario file or, if there is no such file, the name of a built-in scenario.
// With no source, flags that describe a link stand alone, and other flags modify the built-in
// example.
//
// Bad input gives an *input.Faults that lists everything that is wrong.
func Load(ctx context.Context, source string, flags map[string]string, use Use) (*scenario.Sweep, error) {
	describesOwnLink := func(k *scenario.Key) bool {
		_, given := flags[k.Name]
		return given && k.OwnLink
	}
	if source == "" && slices.ContainsFunc(scenario.Keys(), describesOwnLink) {
		return build(ctx, &draft{use: use, entries: map[string]*notation.Entry{}}, flags)
	}
	d := &draft{use: use, file: source}
	if source == "" {
		d.file, d.unnamed = scenarios.Example, len(flags) > 0
	}
	text, builtIn := scenarios.Text(d.file)
	if info, err := os.Stat(source); source != "" && (!builtIn || err == nil && !info.IsDir()) {
		if errors.Is(err, fs.ErrNotExist) {
			return nil, input.Errorf("%s: no such file, and no built-in scenario of that name (%s)", source, strings.Join(scenarios.Names(), ", "))
		}
		if text, err = input.ReadFile(source, notation.MaxFileMiB); err != nil {
			return nil, err
		}
	}
	return parse(ctx, d, text, flags)
}

// parse returns the sweep of a scenario file's text, with flags in place of its keys.
func parse(ctx context.Context, d *draft, text string, flags map[string]string) (*scenario.Sweep, error) {
	if err := input.RefuseFence(d.file, text); err != nil {
		return nil, err
	}
	if !d.readFile(text) {
		return nil, d.faults.Err()
	}
	return build(ctx, d, flags)
}

// build takes a draft through every step from its entries to a checked sweep.
func build(ctx context.Context, d *draft, flags map[string]string) (*scenario.Sweep, error) {
	d.override(maps.Clone(flags))
	d.fillDefaults()
	sweep := &scenario.Sweep{Search: d.search}
	s := &sweep.Scenario
	d.read(s)
	d.check(s)
	if err := d.faults.Err(); err != nil {
		return nil, d.withNotes(err)
	}
	if d.Has("code_file") {
		if err := d.readCode(s); err != nil {
			return nil, d.withNotes(err)
		}
		d.checkSize(s)
	}
	if err := d.faults.Err(); err != nil {
		return nil, d.withNotes(err)
	}
	d.dropIneffective(s)
	if err := sweep.Expand(ctx); err != nil {
		if fault, ok := errors.AsType[*scenario.FormulaError](err); ok {
			err = input.Errorf("%s: %s", d.entries[fault.Key.Name].Where, fault.Text)
		}
		return nil, err
	}
	if len(sweep.Points) == 0 {
		return nil, d.withNotes(input.Errorf("%s: %s", d.origin(), strings.Join(sweep.Skipped, "\n  ")))
	}
	if d.use == ForRun {
		sweep.MergeRepeats()
	}
	d.checkFeedback(sweep.Points)
	d.warnOfFading(sweep)
	sweep.Caveats, sweep.OwnCaveats = slices.Concat(d.codeCaveats, d.caveats), d.caveats
	sweep.Notes = slices.Concat(d.notes, sweep.Caveats, d.warnOfShortThresholds(sweep))
	for _, skipped := range sweep.Skipped {
		sweep.Notes = append(sweep.Notes, "skipping "+skipped)
	}
	if err := d.checkStable(sweep); err != nil {
		return nil, d.withNotes(err)
	}
	if s.Name == "" {
		s.Name = d.defaultName(sweep)
	}
	d.entries["name"] = notation.Literal(s.Name)
	for _, k := range scenario.Keys() {
		if e := d.entries[k.Name]; e != nil {
			sweep.YAML += fmt.Sprintf("%s: %s\n", k.Name, e.YAML())
		}
	}
	return sweep, nil
}

// withNotes adds the warnings to an error, since they may be its cause.
func (d *draft) withNotes(err error) error {
	for _, note := range slices.Concat(d.notes, d.codeCaveats, d.caveats) {
		err = errors.Join(err, errors.New("warning: "+note))
	}
	return err
}

// defaultName returns the name of a scenario that gives none, which is the name of its file. A
// run without a file is named after a hash of what it simulates, so that different runs never
// share a folder.
func (d *draft) defaultName(sweep *scenario.Sweep) string {
	changesData := func(k *scenario.Key) bool {
		return k.ChangesTallies() && d.Has(k.Name) && d.entries[k.Name].IsFlag
	}
	if d.file == "" || d.unnamed && slices.ContainsFunc(scenario.Keys(), changesData) {
		hash := sha256.Sum256(fmt.Append(nil, sweep.Scenario.Engine, sweep.Scenario.Depth, sweep.Scenario.Thresholds, sweep.Slugs()))
		return fmt.Sprintf("run-%x", hash[:4])
	}
	return d.fileName()
}

func (d *draft) fileName() string {
	if stem := strings.TrimSuffix(filepath.Base(d.file), filepath.Ext(d.file)); scenario.IsFolderName(stem) {
		return stem
	}
	return "scenario"
}
