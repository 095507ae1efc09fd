// Package pick chooses what to show when there is too much.
package pick

// Evenly returns a copy of at most n items, evenly spaced from the first to the last.
func Evenly[T any](items []T, n int) []T {
	kept := make([]T, max(0, min(n, len(items))))
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/max(1, len(kept)-1)]
	}
	return kept
}
