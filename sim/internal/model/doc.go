// Package model has the terms that the engines share: a unit, an observer of units, and a link's
// parameters converted to steps. It draws no random number and plays no rule.
//
// A step is the resolution of time: a channel use (CU) in async mode, and otherwise a frame. A
// round is an attempt and the wait for its feedback. docs/model.md states the model, and package
// tick is that statement as code.
package model
