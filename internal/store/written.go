package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/scenario"
)

// Write atomically writes a result file, named with slashes from the folder. It refuses to
// replace someone else's, and keeps an edited one under another name.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	return f.results.write(name, write)
}

// KeptNotes says which files were kept under another name since it was last called.
func (f *Folder) KeptNotes() []string { return f.results.takeNotes() }

// RefuseForeign returns bad input if a command that writes the named result files
// would replace someone else's.
func (f *Folder) RefuseForeign(names []string) error {
	if !f.hasOwnState() {
		for _, name := range []string{"plan", "scenario.yaml", "written", "shown", "progress"} {
			if exists(f.state(name)) {
				return refuse(f.state(name))
			}
		}
	}
	// The list may change before the folder is locked, so what is read now is not kept.
	probe := At(f.Dir).results
	// One listing of each folder is far quicker than asking for every name.
	listings := map[string][]string{}
	for _, name := range names {
		dir, base := path.Split(name)
		if _, read := listings[dir]; !read {
			listings[dir] = namesIn(filepath.Join(f.Dir, dir))
		}
		if _, present := slices.BinarySearch(listings[dir], base); present {
			if err := probe.refuseForeign(name); err != nil {
				return err
			}
		}
	}
	return nil
}

// hasOwnState reports a state folder that shortq has used. A large plan takes
// seconds to read, so the lock file is asked first.
func (f *Folder) hasOwnState() bool {
	if exists(f.state("lock")) {
		return true
	}
	_, err := f.ReadPlan()
	return err == nil
}

// namesIn returns the sorted names in a folder, or none if it cannot be read.
func namesIn(dir string) []string {
	entries, _ := os.ReadDir(dir)
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

// RemoveStale removes those of the named result files that an earlier process wrote, and
// this one has not written again. It needs no lock.
func (f *Folder) RemoveStale(names ...string) error {
	_, err := f.results.removeListed(func(name string, fresh bool) bool { return !fresh && slices.Contains(names, name) })
	return err
}

// Prune is RemoveStale for all the result files of a locked folder, since they would show
// other data than the rest. Slurm's scripts stay.
func (f *Folder) Prune() error {
	return f.results.prune(func(name string, fresh bool) bool { return !fresh && !strings.HasPrefix(name, "slurm/") })
}

// Show records a text that identifies what the result files show. If they showed something
// else before, it prunes them first.
func (f *Folder) Show(subject string) error {
	before, err := os.ReadFile(f.state("shown"))
	if string(before) == subject {
		return nil
	}
	if err == nil {
		if err := f.Prune(); err != nil {
			return err
		}
	}
	return replace(f.state("shown"), false, writeString(subject))
}

// isState reports the name of a tally or of a record of progress.
func isState(name string) bool {
	slug, isTally := strings.CutSuffix(name, tallySuffix)
	return isTally && scenario.IsSlug(slug) || name == "progress"
}

// Clear removes all results and stored data, and no file of anyone else's. The
// plan goes last, so that an interrupted Clear leaves a folder that still opens.
func (f *Folder) Clear() error {
	if err := f.results.prune(func(string, bool) bool { return true }); err != nil {
		return err
	}
	if err := f.keepEditedScenario(""); err != nil {
		return err
	}
	f.cleared = true
	shards, err := f.shardDirs()
	for _, shard := range shards {
		err = errors.Join(err, f.RemoveShard(shard))
	}
	if err = errors.Join(err, removeMatching(f.state(), isState)); err != nil {
		return err
	}
	return remove(f.state("plan"))
}

// RemoveShard removes a shard's stored data.
func (f *Folder) RemoveShard(shard Shard) error {
	err := removeMatching(f.shardDir(shard), func(name string) bool { return isState(name) || isTemporary(name) })
	_ = removeFile(f.shardDir(shard)) // it stays if it holds someone else's file
	return err
}

func removeMatching(dir string, matches func(name string) bool) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if matches(entry.Name()) {
			err = errors.Join(err, remove(filepath.Join(dir, entry.Name())))
		}
	}
	return err
}

// removeFile and systemRenamer make every change to stored data, so a test can
// stop a run between any two.
var removeFile = os.Remove

func remove(path string) error {
	if err := removeFile(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
