// Package analytic computes the steady-state delay and peak age of a link from
// closed forms, and shares no numerical code with the simulator.
//
// The theorems are those of Devassy, Durisi, Ferrante, Simeone and
// Uysal-Biyikoglu, "Delay and Peak-Age Violation Probability in Short-Packet
// Transmissions", ISIT 2018, arXiv:1805.03271. In comments λ is the arrival
// probability, q = 1−λ, n the blocklength, ε the error probability and ρ the load.
//
// Every tail is P(X ≥ threshold), and thresholds and means are in channel uses.
// Only generating functions count in steps, which are frames in sync mode.
package analytic
