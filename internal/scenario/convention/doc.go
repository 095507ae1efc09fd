// Package convention writes the notes on conventions of the model that could mislead a
// reader of the results: where time starts within a frame, which packets slotted mode
// discards, and how a delivery exactly at the deadline counts.
package convention
