package tally

import "github.com/shortq/shortq/link"

// A row can have many hits that come singly, and a few that come in the large clusters of rare
// episodes. A run that has missed those episodes measures a small variance, around an estimate that is
// too low. So on the links where the prior expects this, the variance allows for missed episodes.

// mostMissed is the most episodes that a run is taken to have missed. It meets none of so many with
// a probability of 5e-5.
const mostMissed = 10

// missedEpisodes returns the number of episodes that a row allows for.
func (t *Tally) missedEpisodes(m link.Metric, threshold int64) float64 {
	switch p := t.Prior; {
	case p.PacketsPerDeviation > 0:
		return min(float64(t.packets)/p.PacketsPerDeviation, mostMissed)
	case m == link.LateOrLost && p.HiddenDelay > 0 && float64(threshold) <= p.HiddenDelay:
		return mostMissed
	}
	return 0
}

// missedVariance returns the variance that some episodes would add to a tail. It is less than the
// variance that the tail would have if all its hits came in such episodes.
func missedVariance(e Estimate, episodes float64) float64 {
	missed, seen := episodes*e.Increment, e.Value*(1-e.Value)
	if missed == 0 {
		return 0
	}
	return e.Increment * missed * seen / (missed + seen)
}
