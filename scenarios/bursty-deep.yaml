# How late is one update in 1e12, on a periodic link with errors in bursts?
#
# The Gilbert-Elliott channel is bad for 2% of the time. Sojourns in the bad state
# that last one attempt add a few retries. Those that last ten build a queue, and
# stretch the tail several times over.
engine: rare
depth: 1e-12
mode: async
period: 400
blocklength: 100
error_prob: 0.01
bad_error_prob: 0.9
bad_share: 0.02
bad_time: [100, 300, 1000]

metric: [delay, age]
thresholds: [1000, 2500]
