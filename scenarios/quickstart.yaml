# One link, simulated and compared with the closed forms.
# Times are in channel uses (CUs), and every tail is P(X >= threshold).

# sync starts attempts at frame boundaries; async starts them at once.
mode: [sync, async]

# These three take a value, a list such as [100, 140], or a range such as
# {from: 100, to: 160, step: 20}. Every combination is simulated.
arrival_prob: 1e-3   # per CU
blocklength: 100     # CUs per attempt
error_prob: 0.28     # per attempt; or give snr_db and info_bits instead

# Thresholds to print. The CCDF files hold the whole curve in any case.
thresholds: [500, 1000]

# When to stop. Whichever comes first ends the run.
packets: 1e7
# precision: 0.05    # relative half-width of the intervals at the thresholds
# max_time: 10m

# For tails below about 1e-9:
# engine: rare
# depth: 1e-12
