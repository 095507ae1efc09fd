// Package window decides which units a chunk counts, for the links that the formulas of package plan do not cover.
// It measures where that package calculates.
//
// Every unit has one fate: it is delivered or lost. A chunk counts a window of consecutive fates. A pilot run
// (pilot.go) measures how long the link remembers, and which state it returns to most often.
//
//   - If a state recurs often, it is a point of regeneration, and the window runs from one visit to another. Such a
//     chunk has no start-up bias.
//   - Otherwise the window is a fixed number of fates after a warm-up. The run then checks itself, by comparing
//     the first halves of its windows with the second halves.
//
// plan.go makes that choice, and collector.go carries it out.
//
// A shared link always gets a warm-up (shared.go). Its fates are those of all sources, whether they are counted or not. Its
// chunks begin from dispersed starts (start.go), and the run also compares those.
package window
