package sim

// luck decides the fate of attempts, whole runs of them at a time. Each method takes
// the step in which the first of its attempts starts, and those steps never go back.
type luck interface {
	// channel returns its state for that attempt, and a number of attempts in a row,
	// from 1 up, that are sure to find it so.
	channel(step int64) (bad bool, attempts int64)
	// failures returns how many attempts in a row, up to most, fail and get a NACK.
	// If that is fewer, the next is decoded, or else fails and gets a false ACK.
	failures(step int64, errorProb float64, most int64) (count int64, decoded bool)
	// falseNACKs returns how many attempts in a row, up to most, get a NACK for a
	// packet that the receiver has.
	falseNACKs(step, most int64) int64
}

// serve sends a unit from a step on, in attempts that end with a delay of at most
// patience. It returns the last step in which the sender holds the unit.
func (j *jumper) serve(u unit, step, patience int64) int64 {
	bad, _ := j.luck.channel(step)
	j.observer.start(u, step, bad)
	j.goesOn() // a unit that is preempted at once is work too

	left := j.mostAttempts
	if patience != never {
		left = (patience - (step + j.attemptSteps - 1 - u.arrival) + j.roundSteps) / j.roundSteps
	}
	for sent, received := int64(0), int64(0); sent < u.packets && left > 0; sent++ {
		attempts, decodedIn := j.send(step, min(left, j.maxAttempts))
		if decodedIn > 0 {
			received++
		}
		if received == u.packets {
			j.observer.deliver(u, step+(decodedIn-1)*j.roundSteps+j.attemptSteps-1)
		}
		step += attempts * j.roundSteps
		left -= attempts
	}
	return step - 1
}

// goesOn counts a piece of work, and reports that the jumper is not interrupted.
func (j *jumper) goesOn() bool {
	j.work++
	if j.work%checkEvery == 0 && j.err == nil {
		j.err = j.interrupt()
	}
	return j.err == nil
}

// send makes at most some attempts for one packet. It returns their number, and the
// number of the one that was decoded, or 0.
func (j *jumper) send(step, most int64) (attempts, decodedIn int64) {
	for attempts < most && j.goesOn() {
		at := step + attempts*j.roundSteps
		bad, alike := j.luck.channel(at)
		errorProb := j.badErrorProb
		if last := int64(len(j.errorProbs) - 1); !bad {
			errorProb = j.errorProbs[min(attempts, last)]
			if attempts < last {
				alike = 1
			}
		}
		alike = min(alike, most-attempts)
		failures, decoded := j.luck.failures(at, errorProb, alike)
		attempts += failures
		if failures == alike {
			continue
		}
		attempts++
		if !decoded {
			break
		}
		return attempts + j.luck.falseNACKs(at+failures*j.roundSteps, most-attempts), attempts
	}
	return attempts, 0
}
