package campaign

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/sim"
)

// Rough speeds of one worker, for forecasts only.
const (
	packetsPerSecond = 1e8
	ticksPerSecond   = 1e8
	// slowestLink is how many times as long the packets of a link beyond the paper's can take.
	slowestLink = 15
)

// forecastTime is how long the exact values of all points may hold up a run that has a budget of packets.
const forecastTime = 3 * time.Second

const (
	quickSeconds = 10
	tooRare      = "too rare for this run"
)

// Forecast returns warnings about what a sweep cannot reach, or will take very
// long over. If a point could never stop, that is bad input.
func Forecast(ctx context.Context, sweep *scenario.Sweep, workers int) ([]string, error) {
	const shown = 3
	s, points := &sweep.Scenario, sweep.StablePoints()
	var warnings []string
	var limit *theory.TimeLimit // without a budget, a refusal may depend on the exact values
	switch {
	case s.MaxTime > 0:
		limit = &theory.TimeLimit{Deadline: time.Now().Add(time.Duration(s.MaxTime) / 100), Allowance: forecastAllowance}
	case s.Packets > 0:
		limit = &theory.TimeLimit{Deadline: time.Now().Add(forecastTime), Allowance: forecastAllowance}
	}
	count, unresolved, blind, seconds := 0, 0, false, 0.0
	find := func(ctx context.Context, p scenario.Point) (need, error) { return needFor(ctx, s, p, limit), ctx.Err() }
	err := parallel.Ordered(ctx, workers, slices.Values(points), find, func(n need) error {
		p, rate := n.point, packetsPerSecond*float64(workers)
		if s.Engine == sim.Tick {
			rate = ticksPerSecond * p.RoughPacketRate() * float64(workers)
		}
		blind, seconds = blind || n.blind, seconds+float64(s.Packets)/rate
		warning, endless := warn(s, p, n, rate, len(points))
		// Importance splitting, the engine rare of all links that need the solver, stops at its floor.
		if endless && s.Packets == 0 && s.MaxTime == 0 && (s.Engine != sim.Rare || !n.bySolver) {
			return input.Errorf("point %d (%v) would never stop: %s", p.Index, p, warning)
		}
		if warning == "" {
			return nil
		}
		if count++; count <= shown {
			warnings = append(warnings, fmt.Sprintf("point %d (%v): %s", p.Index, p, warning))
		}
		if strings.Contains(warning, tooRare) {
			unresolved++
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// A sweep often spans more decades than it can resolve. If it is quick, its results say so soon enough.
	if quick := s.Packets > 0 && s.Precision == 0 && seconds < quickSeconds; quick && count == unresolved && count < len(points) {
		return nil, nil
	}
	if count > shown {
		warnings = append(warnings, fmt.Sprintf("and likewise for %d more points", count-shown))
	}
	if blind && s.Precision > 0 && s.Packets == 0 && s.MaxTime == 0 {
		warnings = append(warnings, "no exact value says how long the precision will take, "+
			"and a tail that never occurs keeps the run going; max_time sets a limit")
	}
	return warnings, nil
}

// firstChunk returns its packets.
func firstChunk(s *scenario.Scenario, p scenario.Point) float64 {
	simulator, err := sim.New(s.Config(p, nil))
	if err != nil {
		return 0 // the run reports it
	}
	return float64(simulator.PacketsIn(1))
}

func warn(s *scenario.Scenario, p scenario.Point, n need, rate float64, points int) (warning string, endless bool) {
	cost := func(packets float64) string {
		switch seconds := packets / rate; {
		case s.Engine == sim.Rare: // whose packets have no usual cost
			return fmt.Sprintf("about %.1g packets", packets)
		case s.Engine == sim.Event && !p.IsBasic() && slowestLink*seconds > 1:
			return fmt.Sprintf("about %.1g packets (%s to %s)", packets, prose.Roughly(seconds), prose.Roughly(slowestLink*seconds))
		default:
			return fmt.Sprintf("about %.1g packets (%s)", packets, prose.Roughly(seconds))
		}
	}
	allowed, limit := rate*(24*time.Hour).Seconds(), "allow that"
	if s.MaxTime > 0 {
		allowed, limit = rate*time.Duration(s.MaxTime).Seconds()/float64(points), "raise max_time, which all points share"
	}
	if s.Packets > 0 && (s.MaxTime == 0 || float64(s.Packets) < allowed) {
		allowed, limit = float64(s.Packets), "raise packets"
	}
	rarest := fmt.Sprintf("P(%s ≥ %d) is about %.1e", n.metric, n.threshold, n.tail)
	if n.tail == 0 {
		rarest = fmt.Sprintf("P(%s ≥ %d) is 0 or below 1e-100", n.metric, n.threshold)
	} else if n.atMost {
		rarest = fmt.Sprintf("P(%s ≥ %d) is below %g", n.metric, n.threshold, n.tail)
	}
	planned := max(float64(s.Packets), 256)
	if s.Precision > 0 {
		planned = min(n.toResolve, scenario.MaxPackets)
	}
	idle, chunk := 1-p.Load(), 0.0
	if idle < 0 && s.Packets > 0 {
		chunk = firstChunk(s, p)
	}
	switch {
	case n.atMost:
		return rarest + ", which no engine can resolve; use a lower threshold", s.Precision > 0
	case n.tail < 1e-102:
		return rarest + ", which no engine can resolve; use a lower threshold, or shortq exact", s.Precision > 0
	case n.cluster > 1e10:
		return "a single busy cycle or sojourn in the bad state can outlast the budget, and reliable intervals take " + cost(200*n.cluster), false
	case chunk > max(1e8, float64(s.Packets)):
		return "the link settles so slowly that a single chunk takes " + cost(chunk) + ", and reliable intervals 32 of them", false
	case idle < 1e-5 && p.IsPapers():
		return fmt.Sprintf("at a load within %.1g of 1, a single busy cycle can outlast the budget, and a verdict takes %s", idle, cost(400/(idle*idle))), false
	case s.Engine == sim.Rare && n.tail < min(s.Depth, 1e-9)/100:
		return fmt.Sprintf("%s, beyond the depth of %g; lower the depth", rarest, s.Depth), s.Precision > 0
	case s.Engine != sim.Rare && n.tail < 1e-3 && n.toResolve > allowed:
		advice, endless := "use engine: rare", n.toResolve > scenario.MaxPackets
		if sim.Rare.Supports(p.Link, s.Metrics...) != nil {
			advice = "use shortq exact"
		}
		if !endless {
			advice = limit + ", or " + advice
		}
		return fmt.Sprintf("%s, %s: it takes %s; %s", rarest, tooRare, cost(n.toResolve), advice), endless
	case s.Engine == sim.Tick && s.MaxTime == 0 && planned/rate > 600:
		return fmt.Sprintf("engine tick plays every CU, and needs %s; engine: event is the same process", cost(planned)), false
	}
	return "", false
}
