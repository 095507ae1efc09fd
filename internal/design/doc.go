// Package design dimensions a link from its exact values. At each point of a sweep it finds the values of one
// key that meet a target, or the value that is best, and it then picks the best blocklength.
//
// Start with design.go. find.go hands one key to package search, and evaluate.go judges one link.
package design
