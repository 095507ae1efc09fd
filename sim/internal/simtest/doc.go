// Package simtest holds what the tests of several engines need: seeded streams, scripted outcomes, and
// an observer that writes everything down.
package simtest
