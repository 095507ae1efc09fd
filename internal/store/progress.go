package store

import "time"

// Progress is what a run, or one shard of it, last said of itself.
type Progress struct {
	Started time.Time `json:"started"`
	Updated time.Time `json:"updated"`
	Workers int       `json:"workers"`
	// Packets includes those that earlier runs stored.
	Packets float64 `json:"packets"`
	// Rate is in packets a second.
	Rate float64 `json:"rate"`
	// Share is the part of the work that is done, and SecondsLeft the time that
	// the rest should take; negative if it is not known yet.
	Share       float64 `json:"share"`
	SecondsLeft float64 `json:"seconds_left"`
	// AtMost says that SecondsLeft is what max_time allows, and no estimate.
	AtMost     bool `json:"at_most,omitempty"`
	PointsDone int  `json:"points_done"`
	Points     int  `json:"points"`
	// TimedOut reports that max_time ended the run, and Work identifies what the
	// run had been asked for. The first release left Work out.
	TimedOut bool   `json:"timed_out"`
	Work     string `json:"work,omitempty"`
}

// WriteProgress records progress. It is not synced, being only advisory.
func (f *Folder) WriteProgress(shard Shard, p Progress) error {
	return writeSealed(f.inShard(shard, "progress"), false, &p, nil)
}

// ReadProgress reports false if there is no readable record.
func (f *Folder) ReadProgress(shard Shard) (p Progress, ok bool) {
	_, err := readSealed(f.inShard(shard, "progress"), "", &p)
	return p, err == nil
}
