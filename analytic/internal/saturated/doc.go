// Package saturated states one source of a saturated link as a Markov chain, for any number of sources.
//
// On a saturated link, every source has a new packet in every slot and sends it once. The times at which attempts
// start are then fixed, and are called turns here. What the other sources do only decides which turns the
// watched source gets, and needs no state.
package saturated
