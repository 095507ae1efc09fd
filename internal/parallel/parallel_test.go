package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestOrdered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		broken, start := errors.New("broken"), time.Now()
		var used []int
		err := Ordered(t.Context(), 3, slices.Values([]int{5, 3, 1, 0, 1000}), func(ctx context.Context, seconds int) (int, error) {
			if seconds == 0 {
				return 0, broken
			}
			select {
			case <-time.After(time.Duration(seconds) * time.Second):
			case <-ctx.Done():
			}
			return seconds, nil
		}, func(seconds int) error {
			used = append(used, seconds)
			return nil
		})
		// The first three overlap, and the error cuts the last one short.
		if !errors.Is(err, broken) || !slices.Equal(used, []int{5, 3, 1}) || time.Since(start) != 5*time.Second {
			t.Errorf("used %v in %v of simulated time, with error %v", used, time.Since(start), err)
		}
	})
}
