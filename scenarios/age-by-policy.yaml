# Which policy keeps the age of information (AoI) lowest as the load grows?
#
# One attempt takes 10 CUs and 1.25 are needed on average, so the load is 12.5
# times the arrival probability. An unbounded buffer goes stale as that nears 1.
# Preemption throws away attempts that are nearly done, and in heavy traffic hardly
# lets one finish. One place for the newest packet is best, or close to it, throughout.
mode: async
arrival_prob: [0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3]
blocklength: 10
error_prob: 0.2

# Five of these nine combinations make sense; the others are listed and skipped.
policy: [fcfs, replace, preempt]
buffer: [none, 0, 1]

metric: age
thresholds: [60]
packets: 2e6
