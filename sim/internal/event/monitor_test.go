package event

import (
	"errors"
	"reflect"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/simtest"
)

// A counter is a monitor that counts what it is told.
type counter struct {
	counted, waiting, deliveries, failures, falseACKs, falseNACKs int
	err                                                           error
}

func (c *counter) Start(s *Snapshot) error {
	if s.Counted {
		c.counted++
		c.waiting += len(s.Waiting)
	}
	return c.err
}

func (c *counter) Deliver()           { c.deliveries++ }
func (c *counter) Fail(bool, float64) { c.failures++ }
func (c *counter) FalseACK()          { c.falseACKs++ }
func (c *counter) FalseNACK()         { c.falseNACKs++ }

func TestAMonitorSeesARunAndLeavesItAsItIs(t *testing.T) {
	e, c := engineFor(testkit.Flags("--arrival-prob 0.05 --blocklength 10 --error-prob 0.3 --buffer 3 --false-ack 0.1 --false-nack 0.1")), new(counter)
	got := simtest.Chunk(t, e.NewMonitoredWorker(c), 5000, 1)
	if !reflect.DeepEqual(got, simtest.Chunk(t, e.NewWorker(collect.Options{}), 5000, 1)) {
		t.Error("the monitor changes the chunk")
	}
	// Each counted start ends in a counted delivery or in a false ACK.
	samples := int(got.Curves[0].Samples)
	if lost := c.counted - samples; lost > c.falseACKs || lost < c.falseACKs-2 || c.deliveries != samples+1 || min(c.waiting, c.failures, c.falseACKs, c.falseNACKs) == 0 {
		t.Errorf("%d samples, and the monitor has %+v", samples, c)
	}
}

func TestAMonitorsErrorEndsTheChunk(t *testing.T) {
	c := &counter{err: errors.New("enough")}
	w := engineFor(testkit.Flags("--period 25 --blocklength 10")).NewMonitoredWorker(c)
	w.server.work = model.CheckEvery - 1 // so that the next look at the context could clear the error
	if _, err := w.Simulate(t.Context(), 100, simtest.Streams(1)); !errors.Is(err, c.err) || c.counted > 0 {
		t.Errorf("error %v, after %d counted starts", err, c.counted)
	}
}
