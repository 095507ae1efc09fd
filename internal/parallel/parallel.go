// Package parallel runs jobs concurrently and takes their results in order.
package parallel

import (
	"context"
	"iter"
	"sync"
)

// Ordered calls work for each input, with up to window calls under way or
// waiting to be used, and passes the results to use in the order of the inputs.
// It stops at the first error or when ctx ends, and returns once every call has.
func Ordered[In, Out any](ctx context.Context, window int, inputs iter.Seq[In],
	work func(context.Context, In) (Out, error), use func(Out) error,
) error {
	type result struct {
		value Out
		err   error
	}
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	var pending []chan result
	useOldest := func() error {
		r := <-pending[0]
		pending = pending[1:]
		if r.err != nil {
			return r.err
		}
		return use(r.value)
	}
	for input := range inputs {
		if err := ctx.Err(); err != nil {
			return err
		}
		done := make(chan result, 1)
		pending = append(pending, done)
		running.Go(func() {
			value, err := work(ctx, input)
			done <- result{value, err}
		})
		if len(pending) >= window {
			if err := useOldest(); err != nil {
				return err
			}
		}
	}
	for len(pending) > 0 {
		if err := useOldest(); err != nil {
			return err
		}
	}
	return nil
}
