// Package nextevent is a plain next-event simulation of any link. It is the engine event for the links
// that have slots, jitter, a propagation delay, several processes or traffic at will.
//
// Start with engine.go. The engine keeps the time of the next event of each of four kinds, and jumps to
// the earliest. So its cost follows the arrivals and the attempts, and not the idle time between them.
//
// All that is random comes from three small interfaces, in arrivals.go and channel.go. source.go has the
// units that wait or are held, and slots.go the times at which an attempt may start. Time is in steps.
package nextevent
