package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/shortq/shortq/internal/input"
)

// MaxShards is the most shards that a run can be split into.
const MaxShards = 10_000

// A Shard is the chunks whose index leaves remainder Index when divided by
// Count. The zero Shard stands for an undivided run.
type Shard struct{ Index, Count int }

// ParseShard reads the form I/N.
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(index)
	n, countErr := strconv.Atoi(count)
	if indexErr != nil || countErr != nil || i < 0 || i >= n || n > MaxShards {
		return Shard{}, input.Errorf("--shard: %s is not allowed; want I/N with I from 0 to N-1 and N up to %d", input.Quote(text), MaxShards)
	}
	return Shard{i, n}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Stride returns the distance between the shard's chunks.
func (s Shard) Stride() int64 { return int64(max(1, s.Count)) }

// First returns the shard's first chunk at or after an index.
func (s Shard) First(index int64) int64 {
	return index + ((int64(s.Index)-index)%s.Stride()+s.Stride())%s.Stride()
}

const shardDirName = "shard-%d-of-%d"

func (f *Folder) shardDir(s Shard) string {
	if s == (Shard{}) {
		return f.state()
	}
	return f.state(fmt.Sprintf(shardDirName, s.Index, s.Count))
}

func (f *Folder) inShard(s Shard, name string) string { return filepath.Join(f.shardDir(s), name) }

func (f *Folder) shardDirs() ([]Shard, error) {
	// Matching names in the listing keeps the folder's own path out of any pattern.
	entries, err := os.ReadDir(f.state())
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil
	}
	var shards []Shard
	for _, entry := range entries {
		var s Shard
		if _, err := fmt.Sscanf(entry.Name(), shardDirName, &s.Index, &s.Count); err == nil && s.Count > 0 && f.shardDir(s) == f.state(entry.Name()) {
			shards = append(shards, s)
		}
	}
	return shards, err
}

// Shards returns every shard of the split that has yet to be merged, whether it
// has started or not, or nil if there is no such split.
func (f *Folder) Shards() ([]Shard, error) {
	dirs, err := f.shardDirs()
	count := 0
	for _, s := range dirs {
		if count != 0 && s.Count != count || s.Count > MaxShards {
			return nil, fmt.Errorf("%s holds shards of two splits, into %d and into %d, whose chunks overlap; remove one set from state/", f.Dir, count, s.Count)
		}
		count = s.Count
	}
	var shards []Shard
	for i := range count {
		shards = append(shards, Shard{i, count})
	}
	return shards, err
}

// RemoveUnusedSplit forgets the split of a locked folder if no shard has stored anything.
func (f *Folder) RemoveUnusedSplit() error {
	shards, err := f.shardDirs()
	for _, s := range shards {
		if entries, err := os.ReadDir(f.shardDir(s)); err != nil || len(entries) > 0 {
			return err
		}
	}
	for _, s := range shards {
		err = errors.Join(err, os.Remove(f.shardDir(s)))
	}
	return err
}
