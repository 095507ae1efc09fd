package tally

import "crypto/sha256"

// A Layout says what the integers of a tally mean.
type Layout struct {
	Key   [sha256.Size]byte // identifies the random streams
	Step  int64             // the CUs in a step
	Grid  Grid
	Prior Prior
	// Weighted samples have one of these two for their scale.
	Envelope *Envelope // for exponential tilting, or else nil
	Floor    float64   // the smallest tail that importance splitting aims for, or else 0
}

func (l *Layout) isSplitting() bool { return l.Floor > 0 }

// Weighted reports whether the samples carry importance weights.
func (l *Layout) Weighted() bool { return l.Envelope != nil || l.isSplitting() }

// FloorFor returns the smallest tail that weighted samples aim for, given the depth that they
// must reach. Going well past 1e-9 makes the part of a mean that is cut off negligible.
func FloorFor(depth float64) float64 { return min(depth, 1e-9) / 100 }

// A Prior says how much one rare episode could add to a tally. An episode is a long busy cycle,
// or a sojourn of the channel in its less common state. The figures come from the link's
// parameters. They only widen intervals where the data are too few to show the correlation.
type Prior struct {
	// ClusterSize is the number of deliveries that an episode puts above a high threshold, given
	// that it puts any there.
	ClusterSize float64

	// PacketsPerDeviation is the mean number of packets from one episode to the next, on a link where only
	// a rare number of attempts makes a queue. It is 0 on any other link, and for weighted samples.
	PacketsPerDeviation float64

	// The other fields are 0 for a basic link.

	Overload float64 // the units offered for each unit served, or 1 if that is more
	// Wait and Outage are the delay and the age that an episode brings, in steps.
	Wait, Outage float64
	// PacketsPerSojourn is the mean number of packets from one sojourn in the bad state to the
	// next. It is 0 without a bad state.
	PacketsPerSojourn float64
	// HiddenDelay is the longest delay, in CUs, of a busy cycle that lost units could hide. They are hits in
	// every row of [link.LateOrLost]. It is 0 unless units are lost singly on a link with long busy cycles, and
	// for weighted samples.
	HiddenDelay float64
}
