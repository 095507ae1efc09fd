// Package notation parses values as users write them in scenario files and flags: numbers,
// times with a unit, formulas, lists and ranges. It knows no particular key.
//
// Parsing has two stages. [ParseFile] and [ParseFlag] split text into an [Entry], which
// keeps each item as it was written, with its place for messages. A [Reader] then converts
// the items into numbers, in exact rational arithmetic. The stages are apart because a flag
// may replace an entry of the file, and because a time needs the length of a channel use
// (CU), which is another entry.
//
// A fault does not stop the parsing, so that the user hears of all faults at once.
package notation
