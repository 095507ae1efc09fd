package scenario

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// translations say how to ask for things that the literature has names for, where no single
// key or value means just the same.
var translations = []struct{ names, advice string }{
	{"lcfs lifo lcfs_s lcfs_p plcfs lcfsp preemptive preemption", "LCFS with preemption is policy: preempt, and LCFS with one waiting place is policy: replace"},
	{"ktl lcfs_w lcfs_np m/g/1/2* m/m/1/2*", "keeping the latest unit is policy: replace"},
	{"dwt blocking m/g/1/1 m/m/1/1", "discarding what arrives during a transmission is buffer: 0, with policy: fcfs"},
	{"ktn m/g/1/2 m/m/1/2", "keeping only the next unit is buffer: 1, with policy: fcfs"},
	{"fifo", "that is policy: fcfs"},
	{"zero_wait generate_at_will", "a fresh unit whenever the sender is free is traffic: at_will"},
	{"stop_and_wait", "stop-and-wait is processes: 1, the default"},
	{"max_retx max_retries max_retransmissions retries retry_limit", "use max_attempts, which counts the first attempt too and so is one more"},
	{"maf max_age_first maximum_age_first greedy", "serving the oldest information first is scheduler: max_age"},
	{"rr roundrobin round_robin", "that is scheduler: round_robin"},
	{"slotted_aloha", "that is scheduler: aloha, with an access_prob"},
	{"threshold_aloha", "that is scheduler: aloha, with traffic: at_will and an age_threshold"},
	{"aoi", "the age of information is metric: age"},
	{"paoi peak_aoi", "the peak age of information is metric: peak_age"},
	{"loss", "every run reports the loss, and the tail of metric: late_or_lost levels off at it"},
}

// Translation says how to ask for what a word from the literature means. It returns "" for any
// other word.
func Translation(word string) string {
	for _, t := range translations {
		if strings.Contains(" "+t.names+" ", " "+word+" ") && !strings.Contains(word, " ") {
			return t.advice
		}
	}
	return ""
}

// NearestName returns the name in a list that a mistaken word probably stands for, or "". It
// tries the keys' aliases first, and then near spellings.
func NearestName(word string, names []string) string {
	for _, k := range keys {
		if slices.Contains(k.aliases, word) && slices.Contains(names, k.Name) {
			return k.Name
		}
	}
	return input.Nearest(word, names)
}
