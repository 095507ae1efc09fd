package main

import (
	"fmt"
	"strings"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/link"
)

var metrics = [2]link.Metric{link.Delay, link.PeakAge}

// A job is a link, with the threshold of each metric at which tails are compared. Those are
// powers of two in steps, where the peers' histograms have an edge.
type job struct {
	name       string
	flags      string   // the link, for shortq
	args       []string // and for a peer
	thresholds [2]int64
	packets    float64 // that take shortq a second or two
}

// plainJobs returns the paper's link and some like it, each in both modes.
func plainJobs() (jobs []job, err error) {
	for _, c := range []struct {
		name string
		link link.Link
	}{
		{paper, link.Link{ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}},
		{"load 0.95", link.Link{ArrivalProb: 6.84e-3, Blocklength: 100, ErrorProb: 0.28}},
		{"λ = 1e-6", link.Link{ArrivalProb: 1e-6, Blocklength: 100, ErrorProb: 0.28}},
		{"ε = 0.9", link.Link{ArrivalProb: 5e-4, Blocklength: 100, ErrorProb: 0.9}},
		{"n = 10,000", link.Link{ArrivalProb: 1e-5, Blocklength: 10_000, ErrorProb: 0.28}},
	} {
		for _, c.link.Mode = range []link.Mode{link.Sync, link.Async} {
			j, err := plainJob(c.name, c.link)
			if err != nil {
				return nil, err
			}
			jobs = append(jobs, j)
		}
	}
	return jobs, nil
}

const paper = "paper"

// plainJob picks the last thresholds with a tail above 1e-3.
func plainJob(name string, l link.Link) (job, error) {
	model, err := analytic.New(l)
	if err != nil {
		return job{}, err
	}
	j := job{
		name:       fmt.Sprintf("%s, %s", name, l.Mode),
		flags:      fmt.Sprintf("--mode %s --arrival-prob %g --blocklength %d --error-prob %g", l.Mode, l.ArrivalProb, l.Blocklength, l.ErrorProb),
		args:       strings.Fields(fmt.Sprintln(l.Mode, l.ArrivalProb, l.Blocklength, l.ErrorProb)),
		thresholds: [2]int64{l.Step(), l.Step()},
		packets:    6e8,
	}
	for i, metric := range metrics {
		for model.Tail(metric, 2*j.thresholds[i]) > 1e-3 {
			j.thresholds[i] *= 2
		}
	}
	return j, nil
}

// generalJobs are the links of peers/events.cpp.
var generalJobs = []job{
	generalJob("replace", "--arrival-prob 4e-3 --policy replace", "4e-3", 512, 2048),
	generalJob("buffer", "--arrival-prob 6e-3 --buffer 8", "6e-3 8", 1024, 2048),
	generalJob("bursty", "--period 400 --deadline 900 --bad-error-prob 0.9 --good-time 2e4 --bad-time 500", "400 900 0.9 2e4 500", 512, 1024),
	generalJob("harq", "--arrival-prob 4e-3 --slot 125 --processes 8 --feedback-delay 800 --solver off", "4e-3 125 8 800", 4096, 2048),
}

func generalJob(name, flags, args string, delay, peakAge int64) job {
	return job{
		name:       name,
		flags:      flags + " --mode async --blocklength 100 --error-prob 0.28",
		args:       strings.Fields(name + " " + args + " 100 0.28"),
		thresholds: [2]int64{delay, peakAge},
		packets:    1e8,
	}
}

// sharedJob returns a link of peers/sources.cpp.
func sharedJob(scheduler string, sources int, delay, peakAge int64) job {
	rate := 1 / float64(sources)
	j := job{
		name:       fmt.Sprintf("%s, %d sources", scheduler, sources),
		flags:      fmt.Sprintf("--mode slotted --blocklength 1 --error-prob 0.2 --policy preempt --solver off --arrival-prob %g --sources %d --scheduler %s", rate, sources, scheduler),
		args:       strings.Fields(fmt.Sprintln(scheduler, sources, rate, 0.2)),
		thresholds: [2]int64{delay, peakAge},
		packets:    2e8,
	}
	if scheduler == "aloha" {
		j.flags += fmt.Sprint(" --access-prob ", rate)
	}
	return j
}

// fadingJob returns the link of peers/sinusoids.py, at a Doppler frequency in Hz.
func fadingJob(hertz float64) job {
	return job{
		name: fmt.Sprintf("%g Hz", hertz),
		flags: "--mode async --cu-time 1us --period 2000 --channel rayleigh --snr-db 11 --info-bits 256 --blocklength 120 --bound normal " +
			fmt.Sprint("--feedback-delay 100 --harq chase --max-attempts 5 --doppler ", hertz),
		args:       []string{fmt.Sprint(hertz * 1e-6), "11"},
		thresholds: [2]int64{256, 2200},
		packets:    1e7,
	}
}
