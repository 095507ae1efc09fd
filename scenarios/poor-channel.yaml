# Which scheduler keeps the tail of the age lowest when one source has a poor channel?
#
# Five sources send a fresh packet whenever it is their turn. Source 1 loses 70% of
# its attempts, and the others 10%. Round robin and random give source 1 no more
# turns for that, and its age is 3,000 CUs or more for 14% and 18% of the time.
# max_age stays with a source until it gets through. All five then share one tail,
# of 1e-4. The good sources pay for that: under round robin theirs is 5e-6.
mode: slotted
blocklength: 100
traffic: at_will
max_attempts: 1
sources: 5
source_error_probs: [0.7, 0.1, 0.1, 0.1, 0.1]
scheduler: [round_robin, max_age, random]
source: 1:5

metric: age
thresholds: 3000
packets: 1e7
