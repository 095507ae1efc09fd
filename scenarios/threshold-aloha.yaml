# What does an age threshold gain over plain slotted ALOHA?
#
# Plain ALOHA has a threshold of 0. It is best with an access probability of
# 1/sources, where the mean age of these 50 sources is 136 slots. With a threshold, a
# source stays silent while its information is fresh. Fewer sources then contend, and
# each may try more often: with 0.06 and a threshold of 100 slots, the mean age is 77.
# The two go together, since 0.06 with no threshold gives 347.
#
# Only plain ALOHA has exact values here. The other curves are unchecked.
mode: slotted
blocklength: 1
error_prob: 0
traffic: at_will
max_attempts: 1
sources: 50
scheduler: aloha
access_prob: [0.02, 0.04, 0.06]
age_threshold: 0:150:25

metric: age
thresholds: 300
packets: 3e6
