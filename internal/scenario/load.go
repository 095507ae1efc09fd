package scenario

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
	"github.com/shortq/shortq/scenarios"
)

// Load reads a scenario file or, if there is no such file, the built-in
// scenario of that name, and overrides it with flags, given by key. With no
// source the flags stand alone or, if they describe no link, modify the example.
// Bad input gives an *input.Faults with everything that is wrong.
func Load(ctx context.Context, source string, flags map[string]string, use Use) (*Sweep, error) {
	describesOwnLink := func(k *Key) bool {
		_, given := flags[k.Name]
		return given && k.OwnLink
	}
	if source == "" && slices.ContainsFunc(keys, describesOwnLink) {
		return build(ctx, &draft{use: use, entries: map[string]*entry{}}, flags)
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
		if text, err = input.ReadFile(source, maxFileMiB); err != nil {
			return nil, err
		}
	}
	return parse(ctx, d, text, flags)
}

func parse(ctx context.Context, d *draft, text string, flags map[string]string) (*Sweep, error) {
	if err := input.RefuseFence(d.file, text); err != nil {
		return nil, err
	}
	entries, parsed := readYAML(d.file, text, &d.faults)
	if !parsed {
		return nil, d.faults.Err()
	}
	d.entries = entries
	return build(ctx, d, flags)
}

func build(ctx context.Context, d *draft, flags map[string]string) (*Sweep, error) {
	d.override(maps.Clone(flags))
	d.fillDefaults()
	sweep := &Sweep{}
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
	d.settle(s)
	sweep.Caveats, sweep.Notes = d.caveats, slices.Concat(d.notes, d.caveats, d.doubtUnits(s))

	if err := sweep.expand(ctx); err != nil {
		return nil, err
	}
	if len(sweep.Points) == 0 {
		return nil, d.withNotes(input.Errorf("%s: %s", d.origin(), strings.Join(sweep.Skipped, "\n  ")))
	}
	for _, skipped := range sweep.Skipped {
		sweep.Notes = append(sweep.Notes, "skipping "+skipped)
	}
	if err := d.checkStable(sweep); err != nil {
		return nil, d.withNotes(err)
	}
	if s.Name == "" {
		s.Name = d.defaultName(sweep)
	}
	d.entries["name"] = &entry{items: []item{{text: s.Name}}}
	for _, k := range keys {
		if e := d.entries[k.Name]; e != nil {
			sweep.YAML += fmt.Sprintf("%s: %s\n", k.Name, e.yaml())
		}
	}
	return sweep, nil
}

// withNotes adds the warnings to an error, since they may be its cause.
func (d *draft) withNotes(err error) error {
	for _, note := range slices.Concat(d.notes, d.caveats) {
		err = errors.Join(err, errors.New("warning: "+note))
	}
	return err
}

// defaultName is the file's name. Runs without a file are named after what they
// simulate, so that different ones never meet in one folder.
func (d *draft) defaultName(sweep *Sweep) string {
	changesData := func(k *Key) bool {
		return k.ChangesTallies() && d.Has(k.Name) && d.entries[k.Name].isFlag
	}
	if d.file == "" || d.unnamed && slices.ContainsFunc(keys, changesData) {
		hash := sha256.Sum256(fmt.Append(nil, sweep.Scenario.Engine, sweep.Scenario.Depth, sweep.Scenario.Thresholds, sweep.Slugs()))
		return fmt.Sprintf("run-%x", hash[:4])
	}
	return d.fileName()
}

func (d *draft) fileName() string {
	if stem := strings.TrimSuffix(filepath.Base(d.file), filepath.Ext(d.file)); isFolderName(stem) {
		return stem
	}
	return "scenario"
}
