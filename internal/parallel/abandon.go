package parallel

import "context"

// Abandonable returns the result of work, or the context's error as soon as that ends. The
// work then goes on in the background until it notices, so it must change nothing that the
// caller still uses.
func Abandonable[T any](ctx context.Context, work func() T) (result T, err error) {
	if err := ctx.Err(); err != nil {
		return result, err
	}
	done := make(chan T, 1)
	go func() { done <- work() }()
	select {
	case result = <-done:
		return result, nil
	case <-ctx.Done():
		return result, ctx.Err()
	}
}
