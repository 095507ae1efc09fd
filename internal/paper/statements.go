package paper

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"strconv"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// theorems inverts Theorems 1, 3 and 4 as printed, and tests them against both
// plain and importance sampling.
func theorems(ctx context.Context) ([]exhibit, []Finding, error) {
	var findings []Finding
	for _, mode := range []link.Mode{link.Sync, link.Async} {
		plain, err := simulateExample(ctx, mode, 100, sim.Event)
		if err != nil {
			return nil, nil, err
		}
		deep, err := simulate(ctx, plain.link, sim.Rare)
		if err != nil {
			return nil, nil, err
		}
		for _, metric := range []link.Metric{link.Delay, link.PeakAge} {
			number, step := 4, plain.link.Step()
			if metric == link.Delay {
				number = map[link.Mode]int{link.Sync: 1, link.Async: 3}[mode]
			}
			last := map[link.Metric]int64{link.Delay: 3000, link.PeakAge: 32_000}[metric]
			inv, err := analytic.Invert(func(s complex128) complex128 { return plain.PGF(metric, s) }, int(last/step))
			if err != nil {
				return nil, nil, err
			}
			worst := 0.0
			for k, tail := range inv.Tails {
				worst = max(worst, math.Abs(tail/plain.Tail(metric, int64(k)*step)-1))
			}
			plainTest, deepTest := plain.testExact(metric), deep.testExact(metric)
			findings = append(findings, Finding{
				Statement: fmt.Sprintf("Theorem %d gives the %s in %s mode (at n = 100)", number, prose.Metric(metric), mode),
				Paper:     "a generating function",
				Computed:  fmt.Sprintf("its inversion is within %.0e of the exact tails, down to %.0e", max(worst, 1e-6), inv.Tails[len(inv.Tails)-1]),
				Simulated: fmt.Sprintf("%s down to %.0e (p = %.2f), and by importance sampling %s down to %.0e (p = %.2f)",
					plainTest.Verdict(level), plainTest.ResolvedTo, plainTest.PValue, deepTest.Verdict(level), deepTest.ResolvedTo, deepTest.PValue),
				Holds:        worst <= 1e-6 && plainTest.Verdict(level) == validate.Pass && deepTest.Verdict(level) == validate.Pass,
				Contradicted: plainTest.Verdict(level) == validate.Fail || deepTest.Verdict(level) == validate.Fail,
			})
		}
	}
	return nil, findings, nil
}

// bound tests Theorem 2, as printed and repaired, on the paper's link and in light traffic.
func bound(ctx context.Context) ([]exhibit, []Finding, error) {
	own, err := exampleLink(link.Sync, 100)
	if err != nil {
		return nil, nil, err
	}
	light := link.Link{Mode: link.Sync, ArrivalProb: 1e-4, Blocklength: 200, ErrorProb: 1e-6}
	var findings []Finding
	for _, c := range []struct {
		statement string
		link      link.Link
		threshold int64
		repaired  bool
	}{
		{"Theorem 2 bounds the delay's tail on the paper's link (n = 100)", own, deadline, false},
		{"Theorem 2 bounds the delay's tail in light traffic (λ = 1e-4, n = 200, ε = 1e-6)", light, 400, false},
		{"Theorem 2, divided by the chance of an arrival in a frame, bounds it there", light, 400, true},
	} {
		s, err := simulate(ctx, c.link, sim.Event)
		if err != nil {
			return nil, nil, err
		}
		claimed := func(threshold int64) float64 {
			printed, bulk, _ := s.NetCalc(threshold)
			if c.repaired {
				return bulk
			}
			return printed
		}
		verdict := s.curves[link.Delay].Test(validate.Claim{Tail: claimed, UpperBound: true}).Verdict(level)
		holds := verdict == validate.Pass
		for _, threshold := range steps(c.link.Step(), 50*c.link.Step(), c.link.Step()) {
			holds = holds && claimed(threshold) >= s.Tail(link.Delay, threshold)
		}
		simulated, _ := s.curves[link.Delay].Tail(c.threshold)
		findings = append(findings, Finding{
			Statement: c.statement, Paper: map[bool]string{false: "an upper bound", true: "not in the paper"}[c.repaired],
			Computed:  fmt.Sprintf("at %d CUs the bound is %.4g and the exact tail %.5g", c.threshold, claimed(c.threshold), s.Tail(link.Delay, c.threshold)),
			Simulated: fmt.Sprintf("%s; as a bound on the whole curve: %s", withInterval("%.5g", simulated), verdict),
			Holds:     holds, Contradicted: s.delayContradicted(),
		})
	}
	return nil, findings, nil
}

// inversion evaluates the paper's contour formula for the tail, on a circle that
// holds only the pole at the origin.
func inversion(ctx context.Context) ([]exhibit, []Finding, error) {
	s, err := simulateExample(ctx, link.Sync, 100, sim.Rare)
	if err != nil {
		return nil, nil, err
	}
	contour := func(power float64) float64 {
		const points = 256
		var sum complex128
		for j := range points {
			z := cmplx.Rect(0.5, 2*math.Pi*float64(j)/points)
			sum += s.PGF(link.Delay, z) / ((1 - z) * cmplx.Pow(z, complex(power-1, 0)))
		}
		return 1 - real(sum)/points
	}
	frames, exact := float64(deadline/s.link.Step()), s.Tail(link.Delay, deadline)
	simulated, _ := s.curves[link.Delay].Tail(deadline)
	return nil, []Finding{{
		Statement: "The contour formula, with s^(d−1) in its denominator, gives P(delay ≥ d frames)",
		Paper:     "an identity",
		Computed:  fmt.Sprintf("at d = %g it gives %.5g, and with s^d %.5g; the exact tail is %.5g", frames, contour(frames-1), contour(frames), exact),
		Simulated: withInterval("%.5g", simulated),
		Holds:     math.Abs(contour(frames-1)/exact-1) < 1e-6, Contradicted: s.delayContradicted(),
	}}, nil
}

// roundsTo reports whether a value, rounded to some digits, is the paper's.
func roundsTo(value, printed float64, digits int) bool {
	return strconv.FormatFloat(value, 'e', digits-1, 64) == strconv.FormatFloat(printed, 'e', digits-1, 64)
}

// example checks the numbers that close the paper. "About" is taken to mean
// within 1% for a mean, and to the digits given for a probability.
func example(ctx context.Context) ([]exhibit, []Finding, error) {
	var findings []Finding
	var means, tails []float64
	for _, c := range []struct {
		n          int
		mean, tail float64
		digits     int
	}{{100, 154, 1.4e-2, 2}, {140, 152, 2e-4, 1}} {
		s, err := simulateExample(ctx, link.Sync, c.n, sim.Event)
		if err != nil {
			return nil, nil, err
		}
		mean, tail := s.Mean(link.Delay), s.Tail(link.Delay, deadline)
		simulatedMean, _ := s.curves[link.Delay].Mean()
		simulatedTail, _ := s.curves[link.Delay].Tail(deadline)
		means, tails = append(means, mean), append(tails, tail)
		findings = append(findings, Finding{
			fmt.Sprintf("The mean delay at n = %d (ε = %.6g)", c.n, s.link.ErrorProb), fmt.Sprintf("about %g CUs", c.mean),
			fmt.Sprintf("%.2f", mean), withInterval("%.2f", simulatedMean), math.Abs(mean/c.mean-1) < 0.01, s.delayContradicted(),
		}, Finding{
			fmt.Sprintf("P(delay ≥ %d) at n = %d", deadline, c.n), fmt.Sprintf("about %.*e", c.digits-1, c.tail),
			fmt.Sprintf("%.4e", tail), withInterval("%.4e", simulatedTail), roundsTo(tail, c.tail, c.digits), s.delayContradicted(),
		})
	}
	return nil, append(findings, Finding{
		Statement: "Two blocklengths with very similar means differ widely in their tails",
		Paper:     "by two orders of magnitude",
		Computed:  fmt.Sprintf("the means differ by %.1f%%, the tails by a factor of %.0f", 100*(means[0]/means[1]-1), tails[0]/tails[1]),
		Holds:     math.Abs(means[0]/means[1]-1) < 0.05 && math.Round(math.Log10(tails[0]/tails[1])) == 2,
	}), nil
}
