// Package collect is the statistics collector: it turns what a plain engine reports into a chunk.
//
// A [Collector] decides which units a chunk counts, by the run plan. It puts their delays and peak
// ages in [Histograms], which also derive the age of information in every step from those two.
// The Lindley engine finds its own busy cycles, and uses the histograms alone.
package collect
