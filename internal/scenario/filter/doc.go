// Package filter finds the points of a run whose keys have the values that a user names.
//
// An [Index] matches a text, such as a cell of a user's CSV file, to the values of one key.
// It allows for units and for rounding. [Where] builds the conditions of --where on that.
package filter
