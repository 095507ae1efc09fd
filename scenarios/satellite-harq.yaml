# How many HARQ processes does a round trip of 26 ms need?
#
# A process is busy for 27 ms with each attempt, and a packet comes every 9 ms. So three
# processes would keep up if no attempt failed. But then a retry takes the place of
# a new packet, and the target needs a fourth. With two attempts, one packet in 10,000 is lost in
# any case. `shortq design satellite-harq --solve processes` gives the answer alone.
mode: async
cu_time: 1ms
period: 9ms
blocklength: 1ms
error_prob: 0.01
max_attempts: 2
propagation_delay: 13ms
feedback_delay: 26ms
buffer: 2
processes: 1:6

metric: late_or_lost
thresholds: 50ms
target: 2e-4
packets: 1e7
