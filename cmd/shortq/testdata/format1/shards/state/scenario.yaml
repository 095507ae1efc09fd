name: stored
mode: sync
arrival_prob: 0.01
blocklength: 20
snr_db: 10
info_bits: 20
bound: shannon
metric: [delay, peak_age]
thresholds: 60
engine: event
packets: 1e5
seed: 1
confidence: 0.95
alpha: 0.001
