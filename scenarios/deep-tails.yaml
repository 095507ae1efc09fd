# Tails down to 1e-30 by importance sampling. With no other stop, each point runs
# until its intervals at that depth are within 2%.
engine: rare
depth: 1e-30
arrival_prob: 1e-3
blocklength: [100, 140]
snr_db: 5
info_bits: 100
thresholds: [1000, 2500]
