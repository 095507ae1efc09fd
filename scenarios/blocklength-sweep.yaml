# Which blocklength misses a deadline least often? Short codewords fail and are
# sent again; long ones leave no time for a second attempt. The report marks the
# optimum, and `shortq design blocklength-sweep` finds it without simulating.
mode: [sync, async]
metric: delay
arrival_prob: 1e-3
blocklength: {from: 90, to: 200, step: 5}
snr_db: 5
info_bits: 100
thresholds: 500
packets: 1e7
