// Package lindley is the event engine for a basic link. It runs Lindley's recursion, which gives
// each unit's delay from that of the unit before. Nothing is ever dropped, so it needs no buffer
// and no clock, and is several times quicker than package event.
//
// A chunk is a whole number of busy cycles. Those are independent, so it has no start-up bias.
//
// queue.next is the plain recursion. queue.serve and queue.serveBlock are fast paths that give the
// same counts, in scalar assembly and with vector instructions.
package lindley
