package validate

import (
	"math"

	"github.com/shortq/shortq/sim"
)

// A row that has seen only a few clusters has usually seen small ones, and its measured
// variance is then too low. So the measured cluster size is averaged with a prior size, which
// is the engine's own estimate. These constants are the weight of that prior, in clusters.
// They are empirical: with them, the calibration study of docs/calibration.md meets its error
// rates.
const (
	intervalPrior = 4
	testPrior     = 20 // a test works at far smaller error rates than an interval
	meanPrior     = 10
)

// minScatterChunks is the fewest chunks whose scatter says anything about the cluster size.
const minScatterChunks = 8

// weightRounding bounds the relative error of the rare engine's fixed-point sums.
const weightRounding = 1e-9

// clusterSize returns the samples in a cluster, and the number of clusters on which that
// figure rests, with the prior's weight included. N clusters of c samples have c times the
// variance of N·c independent hits, so the size is the measured variance over the binomial
// variance. The prior size can raise the result, but never lower it.
func (c *Curve) clusterSize(e sim.Estimate, priorWeight float64) (size, clusters float64) {
	priorSize := e.Grain * c.samples
	binomial := c.hits(e) * (1 - e.Value)
	if binomial == 0 {
		return priorSize, priorWeight
	}
	measured := e.Variance * c.samples * c.samples / binomial
	if c.chunks >= minScatterChunks {
		clusters = binomial / max(measured, 1)
	}
	size = max(measured, (clusters*measured+priorWeight*priorSize)/(clusters+priorWeight))

	// Many small clusters say nothing about the sojourns in the bad state that a run has
	// missed. So the variance of a few such sojourns is added. It raises the size by less than
	// priorSize.
	unseen := min(c.sojourns, priorWeight) * priorSize
	return size + priorSize*unseen/(binomial+unseen), clusters + priorWeight
}

// standardError returns the standard error of a mean or of a weighted tail. It adds the
// variance of some unseen increments to the measured variance, to allow for events that are
// too rare to have occurred yet.
func (c *Curve) standardError(e sim.Estimate, unseenIncrements float64) float64 {
	variance := e.Variance + unseenIncrements*e.Grain*e.Grain
	if c.chunks < 2 && !c.tally.Weighted() { // there is no scatter to measure, so every cluster counts as unseen
		variance += e.Grain * e.Value
	}
	if c.tally.Weighted() {
		variance += weightRounding * weightRounding * e.Value * e.Value
	}
	return math.Sqrt(variance)
}
