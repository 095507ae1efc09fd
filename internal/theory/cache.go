package theory

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/link"
)

// solutions lets the seeds and the metrics of a link, its forecast and its figures share one solution.
var solutions cache

// A cache keeps the links that were solved last. A solution's memory is at most about proportional to
// the time that it took, so the cache limits that time. What it keeps changes no value.
type cache struct {
	mutex  sync.Mutex
	recent []*solution // the most recently used comes last
}

const (
	mostSolutions   = 256
	mostSolvingTime = 2 * time.Second
)

type solution struct {
	*analytic.Model
	link link.Link
	took atomic.Int64 // nanoseconds
}

func (s *solution) solve(ctx context.Context, metric link.Metric) error {
	began := time.Now()
	err := s.Solve(ctx, metric)
	s.took.Add(int64(time.Since(began)))
	return err
}

// of returns a link's solution, which may not be worked out yet.
func (c *cache) of(l link.Link) (*solution, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var s *solution
	if i := slices.IndexFunc(c.recent, func(s *solution) bool { return s.link == l }); i >= 0 {
		s = c.recent[i]
		c.recent = slices.Delete(c.recent, i, i+1)
	} else {
		model, err := analytic.NewExact(l)
		if err != nil {
			return nil, err
		}
		s = &solution{Model: model, link: l}
	}
	c.recent = append(c.recent, s)

	// The links that the workers are busy with stay in any case.
	kept, took := 0, time.Duration(0)
	for _, s := range slices.Backward(c.recent) {
		if took += time.Duration(s.took.Load()); kept > runtime.GOMAXPROCS(0) && (took > mostSolvingTime || kept >= mostSolutions) {
			break
		}
		kept++
	}
	c.recent = slices.Delete(c.recent, 0, len(c.recent)-kept)
	return s, nil
}
