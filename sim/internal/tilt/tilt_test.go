package tilt

import (
	"math"
	"reflect"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/lindley"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
)

func TestTheTiltMakesTheWalkClimbWithNoLossOfWeight(t *testing.T) {
	for _, mode := range testkit.Modes {
		in := basic.InputsOf(testkit.AtLoad(mode, 0.8, 10, 0.3))
		tilted, _, logStep := tiltWalk(in, bestTheta(in, 30))
		service, _ := tilted.ServiceMoments()
		if gap, _ := tilted.GapMoments(); math.Abs(logStep) > 1e-12 || service <= gap {
			t.Errorf("%s: ln E[exp(θ·step)] = %g, with services of %g and gaps of %g", mode, logStep, service, gap)
		}
	}
}

func TestPathsAgreeWithLindleysRecursion(t *testing.T) {
	for _, mode := range []link.Mode{link.Async, link.Sync, link.Slotted} {
		l, options := testkit.AtLoad(mode, 0.6, 10, 0.3), collect.Options{Age: true}
		e := New(l, 1e-9)
		paths := simtest.Run(t, e.NewWorker(options), tally.Layout{Step: l.Step(), Envelope: e.Envelope()}, e.Schedule(), 3e5)
		plain := simtest.Run(t, lindley.New(l, nil).NewWorker(options), tally.Layout{Key: [32]byte{1}, Step: l.Step()}, lindley.Schedule, 2e6)
		for _, metric := range []link.Metric{link.Delay, link.PeakAge, link.Age} {
			for _, threshold := range []int64{30, 150} {
				got, ok := paths.Tail(metric, threshold)
				if want, _ := plain.Tail(metric, threshold); !ok || !testkit.Within(got.Value, got.Variance+want.Variance, want.Value, 4.5) {
					t.Errorf("%s, %s at %d: %+v, and %+v by the recursion", mode, metric, threshold, got, want)
				}
			}
		}
	}
}

func TestTheAgeChangesNoPath(t *testing.T) {
	e := New(testkit.AtLoad(link.Async, 0.8, 10, 0.3), 1e-12)
	with, without := simtest.Chunk(t, e.NewWorker(collect.Options{Age: true}), 1e5, 1), simtest.Chunk(t, e.NewWorker(collect.Options{}), 1e5, 1)
	if len(with.Curves) != 3 || with.Packets != without.Packets || !reflect.DeepEqual(with.Curves[:2], without.Curves) {
		t.Error("the chunks differ")
	}
}
