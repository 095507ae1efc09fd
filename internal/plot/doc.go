// Package plot assembles the charts that a user asks for: from result folders with [OfRuns],
// or from exact values alone with [OfFormulas].
//
// It lists the subjects of a chart and loads their curves. Package chart arranges those into
// lines and panels, and package figure draws them.
package plot
