package main

import (
	"fmt"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/store"
)

// A progress shows how far a task is: as a bar on a terminal, and elsewhere as
// plain lines that grow rarer.
type progress struct {
	to       *terminal // nil to show nothing
	bar      *progressbar.ProgressBar
	started  time.Time
	nextLine time.Duration
}

func (a *app) newProgress(quiet bool) *progress {
	if quiet {
		return &progress{}
	}
	return &progress{to: a.err, started: time.Now(), nextLine: 2 * time.Second}
}

func (p *progress) show(share float64, text string) {
	const parts = 1000
	switch elapsed := time.Since(p.started); {
	case p.to == nil:
	case p.to.interactive:
		if p.bar == nil {
			p.bar = progressbar.NewOptions(parts, progressbar.OptionSetWriter(p.to), progressbar.OptionSetWidth(16),
				progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd(),
				progressbar.OptionThrottle(100*time.Millisecond))
		}
		p.bar.Describe(text)
		_ = p.bar.Set(min(parts-1, int(share*parts))) // a full bar would stop drawing
	case elapsed >= p.nextLine:
		p.to.printf("%3.0f%% %s\n", 100*share, text)
		p.nextLine = elapsed + min(2*elapsed, 10*time.Minute)
	}
}

func (p *progress) showRun(state store.Progress) {
	p.show(state.Share, fmt.Sprintf("%d/%d points, %.1e packets/s, %s", state.PointsDone, state.Points, state.Rate, timeLeft(state)))
}

func timeLeft(state store.Progress) string {
	switch {
	case state.SecondsLeft < 0:
		return "time left unknown"
	case state.AtMost:
		return "at most " + prose.Roughly(state.SecondsLeft) + " left"
	}
	return prose.Roughly(state.SecondsLeft) + " left"
}

func (p *progress) clear() {
	if p.bar != nil {
		p.to.printf("\r\x1b[K")
	}
}
