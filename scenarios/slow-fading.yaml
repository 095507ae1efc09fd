# A sensor with HARQ, under fading that lasts. The slower the fading is, the
# more often all five attempts of a packet meet the same fade.
mode: async
cu_time: 1us
channel: rayleigh
doppler: [10, 20, 50, 100, 200, 400, 800] # in Hz
harq: chase
snr_db: [11, 20]
info_bits: 256
blocklength: 120
feedback_delay: 0.1ms
period: 2ms
deadline: 1ms

metric: late_or_lost
thresholds: 2ms # past the deadline, so this tail is the loss
packets: 2e6
