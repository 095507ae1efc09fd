package sim

import (
	"context"
	"crypto/sha256"

	"github.com/shortq/shortq/link"
)

// A splitPlan is what the workers of one link and depth share.
type splitPlan struct {
	link         link.Link
	regime       regime
	traffic      *trafficTables
	depth, floor float64
	// effort is the questions to ask for each unit that the event engine serves.
	effort float64
	// Trees have their roots in these states of the channel, and reach any other.
	rootsInGood, rootsInBad bool

	turn    chan struct{} // a lock on charted, for which one can give up waiting
	charted *course
}

const (
	// questionsPerRound makes the event engine a small part of the work.
	questionsPerRound = 12
	// commonShare of time makes a state of the channel an ordinary one.
	commonShare = 1.0 / 16
)

func newSplitPlan(l link.Link, depth float64) *splitPlan {
	r := newRegime(l, true)
	return &splitPlan{
		link: l, regime: r, traffic: newTrafficTables(l), depth: depth, floor: floorFor(depth),
		effort:      coarse(questionsPerRound * r.pace.service / r.pace.round),
		rootsInGood: !r.homeIsBad || 1-r.badShare >= commonShare, rootsInBad: r.homeIsBad || r.badShare >= commonShare,
		turn: make(chan struct{}, 1),
	}
}

// guess counts on the event engine to meet spells only if trees have roots in them.
func (p *splitPlan) guess() guess {
	g := p.regime.guess
	if p.rootsInGood != p.rootsInBad {
		g.packetsApart = 0
	}
	return g
}

// schedule has chunks of about 5 to 200 ms. Even the first holds some of the deepest paths.
func (p *splitPlan) schedule() schedule {
	r := &p.regime
	packetsPerQuestion := r.guess.crowd * r.meanSize / p.effort
	s := r.schedule(1 << 21 * packetsPerQuestion)
	s.first = max(s.first, int64(coarse(1<<16*packetsPerQuestion)))
	s.limit = max(s.limit, s.first)
	return s
}

// course runs the pilot when it is first needed.
func (p *splitPlan) course(ctx context.Context, key [sha256.Size]byte) (*course, error) {
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if p.charted != nil {
		return p.charted, nil
	}
	var err error
	p.charted, err = p.fly(ctx, key)
	return p.charted, err
}
