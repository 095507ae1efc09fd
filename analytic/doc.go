// Package analytic computes the steady-state delay, age of information (AoI) and loss of a
// link exactly. It shares no numerical code with the simulator. [New] gives the closed forms, and
// [NewExact] also solves the Markov chain of a link that has none.
//
// "The paper" is Devassy, Durisi, Ferrante, Simeone and Uysal-Biyikoglu, "Delay and Peak-Age
// Violation Probability in Short-Packet Transmissions", ISIT 2018, arXiv:1805.03271.
// theorems.go has its generating functions, and tail.go turns them into tails. forms.go and
// expansion.go do the same for the general link, which may have other buffers, policies and
// retries. solved.go turns the solution of a Markov chain into the four metrics.
//
// In the comments, λ is the probability of a Bernoulli arrival in a channel use, q = 1−λ, n is
// the blocklength, ε the error probability and ρ the load. A unit is what queues and is served
// as a whole. In sync mode it is a bulk: all the packets that arrived in one frame. Otherwise
// it is one packet. A round is an attempt with its feedback.
//
// Every tail is P(X ≥ threshold), and thresholds and means are in channel uses (CUs). Only
// generating functions count in steps. A step is one CU in async mode, and one frame in the
// other modes.
package analytic
