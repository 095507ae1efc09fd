package main

import (
	"fmt"
	"math"
	"os/exec"
	"strings"
	"time"
)

// A measurement is one run of a whole process. Only shortq gives the last two fields.
type measurement struct {
	packets, seconds, cpuSeconds float64
	tails                        [2]float64
	halfWidths                   [2]float64
	workerSeconds                float64
}

// cost is in nanoseconds a packet.
func (m measurement) cost() float64 { return 1e9 * m.seconds / m.packets }

// agrees allows a peer five standard errors, scaled from shortq's own.
func (m measurement) agrees(peer measurement) error {
	for i, metric := range metrics {
		sigma := m.halfWidths[i] / 1.96 * math.Sqrt(1+m.packets/peer.packets)
		if !(math.Abs(peer.tails[i]-m.tails[i]) <= 5*sigma) {
			return fmt.Errorf("the tail of %s is %g, and %g in shortq, with a standard error of %.2g", metric, peer.tails[i], m.tails[i], sigma)
		}
	}
	return nil
}

func timed(cmd *exec.Cmd) (m measurement, stdout string, err error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if m.seconds = time.Since(start).Seconds(); err != nil {
		return m, "", fmt.Errorf("%v: %w\n%s", cmd, err, &stderr)
	}
	m.cpuSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	return m, string(output), nil
}
