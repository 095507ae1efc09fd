// Package store keeps a result folder: its locks, its stored tallies, and the
// list of the files that shortq has written there.
//
//	state/plan                     the scenario and its points
//	state/scenario.yaml            the same, as a scenario file
//	state/POINT.tally              a point's chunks from 0 up
//	state/shard-I-of-N/POINT.tally one shard's later chunks, until they are merged
//	state/progress, and one a shard: what a run last said of itself
//	state/written                  the result files, each with its checksum
//	state/shown                    a hash of the data and the settings that those show
package store

import (
	"path/filepath"

	"github.com/gofrs/flock"
)

// A Folder is a result folder. Its methods are safe for concurrent use.
type Folder struct {
	// Dir is the path that the user gave.
	Dir   string
	locks []*flock.Flock

	results *output
	// cleared says that Clear has removed the plan, and with it all that could tell an edited scenario.
	cleared bool
}

// At returns the folder at a path, without touching it.
func At(dir string) *Folder {
	f := &Folder{Dir: dir}
	f.results = &output{
		dir: dir, list: checksumList{path: f.state("written")},
		// Without a plan, a file that looks like shortq's is what remains of some other run.
		recognizes: func(path string) bool { return f.HasPlan() && looksOwn(path) },
	}
	return f
}

func (f *Folder) state(names ...string) string {
	return filepath.Join(append([]string{f.Dir, "state"}, names...)...)
}

// ScenarioPath returns the path of a scenario file that repeats the stored run.
func (f *Folder) ScenarioPath() string { return f.state("scenario.yaml") }
