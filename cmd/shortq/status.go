package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/store"
)

func (a *app) statusCommand() *cobra.Command {
	return a.folderCommand("status", "Show the progress of a live or stopped run",
		"Show the progress and the time left of a live or stopped run, or of its shards.",
		"  shortq status results/overnight", func(cmd *cobra.Command, set *results.Set) error {
			statuses, err := campaign.Statuses(cmd.Context(), set.Folder, set.Plan)
			ended, packets := 0, 0.0
			for _, s := range statuses {
				name := set.Plan.Scenario.Name
				if s.Shard != (store.Shard{}) {
					name = "shard " + s.Shard.String()
				}
				state, left := describeStatus(s)
				a.out.say("%s: %s", name, state)
				a.out.say("%d of %s complete, %.3g packets%s", s.PointsDone, prose.Count(s.Points, "point"), s.Packets, left)
				packets += s.Packets
				if !s.Running && (s.PointsDone == s.Points || s.TimedOut) {
					ended++
				}
			}
			if len(statuses) > 1 {
				a.out.say("In all: %d of %d shards have finished, with %.3g packets", ended, len(statuses), packets)
			}
			return err
		})
}

// describeStatus returns a run's state, and a clause on the work that is left.
func describeStatus(s campaign.Status) (state, left string) {
	left = fmt.Sprintf(", %.0f%% done, %s", 100*s.Share, timeLeft(s.Progress))
	switch {
	case s.Running:
		return fmt.Sprintf("running for %s at %.2g packets/s", prose.Roughly(time.Since(s.Started).Seconds()), s.Rate), left
	case s.PointsDone == s.Points:
		return "finished", ""
	case s.TimedOut:
		return "finished at max_time", ""
	case s.Started.IsZero():
		return "not started", ""
	}
	return "stopped", left + " once resumed"
}
