# Loads of 0.5, 0.9, 0.95 and 0.98. Near saturation, thousands of successive
# delays move together, so the same precision takes far more packets. Each point
# stops when it has that precision, and leaves its time to the others.
arrival_prob: [0.0036, 0.00648, 0.00684, 0.007056]
blocklength: 100
error_prob: 0.28
thresholds: 1000
precision: 0.01
packets: 1e9
