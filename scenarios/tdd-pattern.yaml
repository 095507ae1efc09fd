# What does a TDD pattern cost in latency?
#
# Only every fifth slot is uplink, so a packet waits half a pattern on average, and a
# whole one for each retry. An attempt takes 0.125 ms. But with slots of 0.5 ms the
# mean delay is 2.2 ms, and one packet in 100,000 takes 20 ms. To see the same link
# with every slot open, run this again with `--slot-pattern 1 --name fdd`. The two
# numbers are then 0.44 ms and 2.9 ms.
mode: async
cu_time: 25us
arrival_prob: 100/s
blocklength: 0.125ms
error_prob: 0.1
feedback_delay: 0.25ms
slot: [0.125ms, 0.25ms, 0.5ms]
slot_pattern: [0, 0, 0, 0, 1]

metric: delay
thresholds: [2ms, 5ms]
quantiles: 0.99999
packets: 1e7
