# How far do errors in bursts lift the tail above independent ones with the same mean?
#
# At every point the Gilbert-Elliott channel is bad for 2% of the time, so 2.8% of
# all attempts would fail. Only the mean sojourn in the bad state changes. A sojourn
# of 1 CU is over long before the next attempt, which makes the errors independent.
mode: async
period: 400
blocklength: 100
error_prob: 0.01
bad_error_prob: 0.9
bad_share: 0.02
bad_time: [1, 10, 30, 100, 300, 1000, 3000]

metric: delay
thresholds: [400, 1000]
packets: 3e7
