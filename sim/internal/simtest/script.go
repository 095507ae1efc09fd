package simtest

// A Script is the tick engine's random decisions, written out beforehand. The channel never switches,
// attempts past the end of the script succeed, and feedback is misread whenever it can be.
type Script struct {
	Arrivals []int64 // CUs
	Failures []bool  // by attempt
	now      int64
}

// Arrives moves on by a CU, and reports whether the script has an arrival there.
func (s *Script) Arrives(int) bool {
	if s.now++; len(s.Arrivals) == 0 || s.Arrivals[0] != s.now {
		return false
	}
	s.Arrivals = s.Arrivals[1:]
	return true
}

// Fails returns the outcome of the next attempt.
func (s *Script) Fails(float64) (failed bool) {
	if len(s.Failures) > 0 {
		failed, s.Failures = s.Failures[0], s.Failures[1:]
	}
	return failed
}

// Switches returns false.
func (*Script) Switches(bool) bool { return false }

// Misreads returns true.
func (*Script) Misreads(float64) bool { return true }

// Jitter returns the most that it may.
func (*Script) Jitter(most int64) int64 { return most }

// Gain returns 1.
func (*Script) Gain(int, int64) float64 { return 1 }

// Accesses returns true.
func (*Script) Accesses(int, float64) bool { return true }

// Fraction returns 0.
func (*Script) Fraction() float64 { return 0 }
