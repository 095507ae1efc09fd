# The example that closes the paper: two blocklengths with nearly the same mean
# delay, whose probabilities of missing a 500-CU deadline differ seventyfold.
arrival_prob: 1e-3
blocklength: [100, 140]
snr_db: 5
info_bits: 100
thresholds: 500
