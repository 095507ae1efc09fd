name: stored
mode: sync
arrival_prob: 0.1
blocklength: 4
error_prob: 0.2
metric: [delay, peak_age]
thresholds: 20
engine: rare
packets: 1e5
depth: 1e-6
seed: 1
confidence: 0.95
alpha: 0.001
