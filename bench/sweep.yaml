# 1,000 short points, so that what is timed is mostly the closed forms and the writing of results.
mode: both
blocklength: {from: 51, to: 100, step: 1}
arrival_prob: {from: 1e-3, to: 2e-3, points: 10}
error_prob: 0.28
packets: 1e5
