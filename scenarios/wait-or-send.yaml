# When does waiting beat sending at once?
#
# A source makes a packet at will, and sends it until it is acknowledged. With an age
# threshold it first waits until its last packet is that old. On a good channel that
# only adds to the age. On a poor one, a quick delivery leaves the receiver fresh, and a
# new packet would gain little for a long service: the mean age is 4% lower with a
# threshold of 87 CUs. `shortq design wait-or-send --minimize age_threshold` finds it.
mode: async
traffic: at_will
blocklength: 10
error_prob: [0.3, 0.9]
age_threshold: 0:160:20

metric: age
packets: 1e6
