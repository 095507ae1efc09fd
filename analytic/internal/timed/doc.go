// Package timed states as a Markov chain a link that has slots, jitter, several processes or traffic at will. It
// does for those links what package rules does for the others, and has no numerics either.
//
// Time is in steps. A state is the link between two steps. A move ends the attempts and takes the feedback that
// are due (sender.go), starts the next attempt if it can, and then lasts until the sender can next act (run.go).
//
// There are two kinds of chain, which keep the units that wait in different ways:
//
//   - A dated chain keeps the age of every held unit. It draws a waiting unit only when a process is free for it, so
//     it needs a buffer with no limit. Its cut-off is a deadline.
//   - A counted chain has the waiting units, with only as much of their ages as a deadline needs. Its cut-off is a
//     buffer limit. tagged.go follows one unit through it to find the delay and the peak age.
//
// Under TDMA, one source of a shared link is such a link with fewer slots. For the other schedulers, source.go offers
// the rules of a source to package joint.
package timed
