// Package nextevent is a plain next-event simulation of any link. It is the engine event for the links
// that have slots, jitter, a propagation delay, several processes, traffic at will or several sources.
//
// Start with engine.go. The engine keeps the time of the next event of each of four kinds, and jumps to
// the earliest. So its cost follows the arrivals and the attempts, and not the idle time between them. No
// event visits every source: the schedulers and the timers keep the sources in trees (tree.go).
//
// All that is random comes from five small interfaces, which sampler.go lists. source.go has the units that
// wait, process.go those that are held, and slots.go the times at which an attempt may start. Time is in steps.
//
// fastpath.go gives the same samples sooner, for one common kind of link.
package nextevent
