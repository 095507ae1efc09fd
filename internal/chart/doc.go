// Package chart turns curves into figures: CCDFs together, or a quantity against a key.
//
// One rule holds in every figure. Markers are simulated values, and a line shows a formula's
// own value at each place that it passes. If a line only joins points, the legend says so.
//
// [New] sorts subjects into lines and panels from their points alone, so that the caller
// need load only the curves that are drawn. [Chart.Trace] then works out the values, and
// [Chart.Figure] draws them.
package chart
