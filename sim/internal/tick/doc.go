// Package tick is the model, played literally: a time-stepped simulation with one step of its loop
// for each channel use (CU). It is slow. It defines what every other engine must give, and they
// are tested against it.
//
// Start with [Engine.Tick], which follows docs/model.md line by line. Its parts have a file
// each: channel.go, slots.go, scheduler.go, sender.go, arrivals.go and buffer.go.
package tick
