// Package plan decides how the chunks of a link are made independent and free of start-up bias,
// and how large they are.
//
// Most links are regenerative. A chunk then runs from one regeneration to another: a unit finds
// the link empty, with the channel in a fixed state and periodic arrivals in a fixed phase. Such
// a chunk has no bias at all.
//
// An overloaded link may never be empty again, and a periodic link with no buffer may never meet the
// fixed phase. Their chunks are independent replications: each
// discards a warm-up of many relaxation times, and then counts a fixed number of units.
//
// The relaxation time comes from a diffusion approximation of the backlog (diffusion.go). It is
// corrected for the sojourns of a Gilbert–Elliott channel (sojourns.go) and for links that are
// nearly deterministic (deterministic.go) or have rare and long services (deviations.go). These approximations set warm-ups, the sizes of chunks
// and of the bins of splitting, the limits at which a link is refused, and how long a run must be to
// count as reliable. They widen intervals, but never enter an estimate.
package plan
