# Theorem 2 as printed is no upper bound in light traffic. At 400 CUs it gives
# 0.0067, and the simulated tail is 0.0101. Compare the columns empirical,
# netcalc and netcalc_bulk (the repaired bound) in thresholds.csv.
mode: sync
metric: delay
arrival_prob: 1e-4
blocklength: 200
error_prob: 1e-6
thresholds: [400, 600]
packets: 1e8
