// Package event is the event engine for any link. It gives the same process as package tick, but
// jumps from one service to the next.
//
// It serves a unit, and only then works out what arrived meanwhile. So its cost is that of the
// units that get an attempt. It passes over idle steps, units that are only dropped, and sojourns
// of the channel that no attempt sees. With the replace policy, it also draws each unit that is
// still in the buffer when a service ends.
//
// Start with server.go, whose parts are buffer.go and sender.go. They get all that is random from
// traffic.go and outcomes.go, and worker.go runs a server for one chunk.
//
// Randomness comes in words of 64 bits. Ordinary decisions take theirs from a chunk's main stream,
// which prefetch.go draws in blocks. Unusual ones take theirs from the spare stream.
//
// The files fastpath*.go serve the commonest units several times as fast, with the same samples. A
// link takes either the fast path of fastpath.go or that of fastpath_direct.go. Read prefetch.go
// before them. Nothing else depends on them. A [Monitor] lets another package follow a run.
package event
