package store

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/sim"
)

// A Part is the tally of one shard's chunks of a point, from index From up to
// but not including Next. The part of the zero Shard starts at 0; other parts
// start where that one ended.
type Part struct {
	partHeader
	Tally *sim.Tally
}

type partHeader struct {
	Point   string  `json:"point"`
	Shard   Shard   `json:"shard"`
	Streams int     `json:"stream_version"`
	From    int64   `json:"from"`
	Next    int64   `json:"next"`
	Seconds float64 `json:"worker_seconds"`
	// Arithmetic lists the arithmetic of each program that has simulated some of the chunks.
	Arithmetic []arithmetic.Kind `json:"arithmetic,omitempty"`
}

const tallySuffix = ".tally"

func (f *Folder) partPath(slug string, shard Shard) string { return f.inShard(shard, slug+tallySuffix) }

// readPart returns an empty part if none is stored.
func (f *Folder) readPart(p scenario.Point, shard Shard) (*Part, error) {
	const advice = "delete it to simulate that part again"
	part := newPart(p, shard, 0)
	slug, path := part.Point, f.partPath(part.Point, shard)
	payload, err := readSealed(path, advice, &part.partHeader)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return part, nil
	case err != nil:
		return nil, err
	case part.Point != slug || part.Shard != shard:
		return nil, fmt.Errorf("%s belongs to another point or shard; %s", path, advice)
	}
	if err := part.Tally.UnmarshalBinary(payload); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if part.Arithmetic == nil && part.Tally.Chunks() > 0 {
		part.Arithmetic = []arithmetic.Kind{{Unrecorded: true}}
	}
	return part, nil
}

func newPart(p scenario.Point, shard Shard, from int64) *Part {
	return &Part{partHeader{Point: p.Slug(), Shard: shard, Streams: sim.StreamVersion, From: from, Next: from}, new(sim.Tally)}
}

// ReadParts returns a point's part for each of the shards, and its undivided
// part. A shard's part that a merge has already absorbed comes back empty, so
// no chunk is ever in two of them.
func (f *Folder) ReadParts(p scenario.Point, shards ...Shard) (whole *Part, parts []*Part, err error) {
	// Reading in this order is safe even during a merge.
	for _, shard := range shards {
		part, err := f.readPart(p, shard)
		if err != nil {
			return nil, nil, err
		}
		parts = append(parts, part)
	}
	if whole, err = f.readPart(p, Shard{}); err != nil {
		return nil, nil, err
	}
	for i, part := range parts {
		if part.From != whole.Next {
			parts[i] = newPart(p, part.Shard, whole.Next)
		}
	}
	return whole, parts, nil
}

// Join adds the shards' parts to the undivided one. It reports whether they all
// end at the same chunk; only then is the sum a part that may be stored.
func (p *Part) Join(parts []*Part) (level bool, err error) {
	level = true
	for _, part := range parts {
		if err := p.Tally.Add(part.Tally); err != nil {
			return false, fmt.Errorf("shard %v of %s: %w", part.Shard, part.Point, err)
		}
		p.Seconds, p.Arithmetic = p.Seconds+part.Seconds, arithmetic.Union(p.Arithmetic, part.Arithmetic...)
		p.Next = parts[0].Next
		level = level && part.Next == p.Next
	}
	for _, part := range parts {
		p.Next = min(p.Next, part.Next)
	}
	return level, nil
}

// ReadAll returns the sum of everything stored for a point, given the folder's shards.
func (f *Folder) ReadAll(p scenario.Point, shards []Shard) (*Part, error) {
	whole, parts, err := f.ReadParts(p, shards...)
	if err == nil {
		_, err = whole.Join(parts)
	}
	return whole, err
}

// Slugs returns the slugs of the points that have a part stored, in rising order.
func (f *Folder) Slugs() ([]string, error) {
	shards, err := f.shardDirs()
	var slugs []string
	for _, shard := range append(shards, Shard{}) {
		for _, name := range namesIn(f.shardDir(shard)) {
			if slug, ok := strings.CutSuffix(name, tallySuffix); ok && isState(name) {
				slugs = append(slugs, slug)
			}
		}
	}
	slices.Sort(slugs)
	return slices.Compact(slugs), err
}

// WritePart stores a part: atomically, synced and checksummed.
func (f *Folder) WritePart(part *Part) error {
	payload, err := part.Tally.MarshalBinary()
	if err != nil {
		return err
	}
	return writeSealed(f.partPath(part.Point, part.Shard), true, &part.partHeader, payload)
}
