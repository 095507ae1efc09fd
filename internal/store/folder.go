// Package store keeps a result folder: its locks, its stored tallies, and the
// list of the files that shortq has written there.
//
//	state/plan                     the scenario and its points
//	state/scenario.yaml            the same, as a scenario file
//	state/POINT.tally              a point's chunks from 0 up
//	state/shard-I-of-N/POINT.tally one shard's later chunks, until they are merged
//	state/progress, and one a shard: what a run last said of itself
//	state/written                  the result files, one a line
package store

import (
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

// A Folder is a result folder. Its methods are safe for concurrent use.
type Folder struct {
	// Dir is the path that the user gave.
	Dir   string
	locks []*flock.Flock

	mu sync.Mutex
	// written maps the result files to whether this process has written them. It
	// is nil until read.
	written map[string]bool
}

// At returns the folder at a path, without touching it.
func At(dir string) *Folder { return &Folder{Dir: dir} }

func (f *Folder) state(names ...string) string {
	return filepath.Join(append([]string{f.Dir, "state"}, names...)...)
}

// ScenarioPath returns the path of a scenario file that repeats the stored run.
func (f *Folder) ScenarioPath() string { return f.state("scenario.yaml") }
