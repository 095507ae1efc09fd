# How many places keep the loss by overflow below 1e-9?
#
# Read down the losses for the first whose whole interval is below that. At this
# load of 0.42, each place that is added cuts the loss to about 0.3 of what it was.
engine: rare
depth: 1e-9
mode: async
arrival_prob: 3e-3
blocklength: 100
error_prob: 0.28
buffer: 12:18

metric: late_or_lost
precision: 0.05
