name: stored
mode: sync
arrival_prob: 0.1
blocklength: 4
error_prob: 0.2
metric: [delay, age]
thresholds: 20
engine: event
packets: 1e5
seed: 1
confidence: 0.95
alpha: 0.001
