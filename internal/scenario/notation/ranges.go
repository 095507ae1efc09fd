package notation

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// expand returns the values of a range. More than room values are a fault. The arithmetic is
// exact, so that 0.1:0.3:0.1 ends at 0.3.
func (r Reader) expand(it Item, d Domain, room int) []*big.Rat {
	has := func(name string) bool { _, ok := it.rangeParts[name]; return ok }
	log, known := map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}[input.Word(cmp.Or(it.rangeParts["log"], "false"))]
	problem := ""
	switch {
	case !has("from") || !has("to"):
		problem = "a range needs from and to"
	case has("step") && has("points"):
		problem = "a range takes step or points, not both"
	case !known:
		problem = "log is " + input.Quote(it.rangeParts["log"]) + "; want true or false"
	case log && !has("points"):
		problem = "a range with log: true needs points"
	case !has("step") && !has("points") && !d.Whole && d.Unit == "":
		problem = "a range of probabilities needs step or points"
	}
	if problem != "" {
		r.Faults.Addf("%s: %s", it.Where, problem)
		return nil
	}
	it.afterComma = ""
	from, to := r.number(it, it.rangeParts["from"], d), r.number(it, it.rangeParts["to"], d)
	if from == nil || to == nil {
		if _, count := asMATLAB(it); count > 1 {
			r.Faults.Addf("%s: in %s %s", it.Where, input.Quote(it.Text), orderAdvice(it))
		}
		return nil
	}

	count, step := r.spacing(it, d, new(big.Rat).Sub(to, from))
	switch {
	case count == 0:
		return nil
	case count > float64(room):
		r.Faults.Addf("%s: the range has %.6g values, and a key may have at most %d", it.Where, count, maxValues)
		return nil
	case log && (from.Sign() <= 0 || to.Sign() <= 0 || input.Float(from) == 0 || input.Float(to) == 0):
		r.Faults.Addf("%s: a range with log: true needs from and to above 0", it.Where)
		return nil
	}
	result := make([]*big.Rat, int(count))
	for i := range result {
		x := new(big.Rat).Mul(step, big.NewRat(int64(i), 1))
		x.Add(x, from)
		if inner := i > 0 && i < len(result)-1; inner && has("points") && (log || !d.keepsFractions) {
			value := input.Float(x)
			if share := float64(i) / (count - 1); log {
				value = math.Pow(input.Float(from), 1-share) * math.Pow(input.Float(to), share)
			}
			if d.Whole {
				x.SetFloat64(math.Round(value))
			} else {
				x.SetString(strconv.FormatFloat(value, 'e', 11, 64))
			}
		}
		result[i] = x
	}
	r.warnOfOrder(it, result)
	return result
}

// spacing returns the number of values in a range and the step between them,
// or 0 after a fault.
func (r Reader) spacing(it Item, d Domain, length *big.Rat) (count float64, step *big.Rat) {
	if text, ok := it.rangeParts["points"]; ok {
		n, err := input.ParseNumber(text)
		if err != nil || !n.Exact().IsInt() || n.Float() < 2 {
			r.Faults.Addf("%s: the range has %s points; want a whole number from 2", it.Where, input.Quote(text))
			return 0, nil
		}
		return n.Float(), length.Quo(length, new(big.Rat).Sub(n.Exact(), big.NewRat(1, 1)))
	}
	text, ok := it.rangeParts["step"]
	if !ok {
		text = "1"
	}
	step = r.parse(it, text, d)
	if step == nil {
		return 0, nil
	}
	count = countSteps(length, step)
	switch {
	case count == 0:
		r.Faults.Addf("%s: a step of %s never leads from %s to %s; %s", it.Where, text, it.rangeParts["from"], it.rangeParts["to"], orderAdvice(it))
	case count == 1 && length.Sign() != 0 && ok && strings.Contains(it.Text, ":"):
		r.Faults.Addf("%s: in %s the step of %s is longer than the range; %s", it.Where, input.Quote(it.Text), text, orderAdvice(it))
	default:
		return count, step
	}
	return 0, nil
}

// countSteps returns the number of values in a range of some length, or 0 if the
// step does not lead to its end.
func countSteps(length, step *big.Rat) float64 {
	if step.Sign() == 0 || step.Sign()*length.Sign() < 0 {
		return 0
	}
	steps := new(big.Rat).Quo(length, step)
	whole, _ := new(big.Int).Quo(steps.Num(), steps.Denom()).Float64()
	return whole + 1
}
