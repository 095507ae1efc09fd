# A sweep for one night. All points advance together and are saved as they
# go: stop the run at any time, and the same command resumes it.
#
#   shortq run overnight
#   shortq status results/overnight
arrival_prob: {from: 5e-4, to: 2e-3, points: 3, log: true}
blocklength: {from: 100, to: 160, step: 20}
snr_db: 5
info_bits: 100
thresholds: [400, 600]
precision: 0.03
max_time: 8h
