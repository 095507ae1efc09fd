// Package rules states a link as a Markov chain. It has the rules of docs/model.md and no
// numerics, which are in package markov.
//
// Time is in steps. A state is the link at the start of a step in which the sender can begin an
// attempt, and most moves last one round: the attempt and the wait for its feedback.
//
// sender.go and traffic.go say what can happen in a round, and state.go has the moves
// that all chains share. The arrival times of all waiting units would make too many states. So each
// other file keeps only what one kind of queue needs, and [Formulations] chooses among them:
//
//	backlog.go   the age of the unit that is held. The units behind it are drawn when their turn comes
//	counted.go   the number of waiting units. tagged.go then follows one unit to find its delay
//	listed.go    the age of every waiting unit
//	preempt.go   no queue
//
// A queue with no limit is cut off: the chain gets a deadline or a buffer limit that the link does
// not have. The rate at which that cut-off acts says whether it is high enough.
package rules
