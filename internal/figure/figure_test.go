package figure

import (
	"bytes"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestAwkwardDataDraws(t *testing.T) {
	for name, values := range map[string][]float64{
		"none": {}, "one": {0.5}, "zeros": {0, 0, 0}, "constant": {1, 1, 1}, "ends in zero": {1, 1e-3, 0},
		"gaps": {1, math.NaN(), math.Inf(1), 0.1}, "deep": {1, 1e-300, 5e-324}, "narrow": {1e12, 1e12 + 1e-3},
	} {
		for _, log := range []bool{false, true} {
			panel := Panel{Y: Axis{Label: "y", Log: log}}
			for kind := Line; kind <= Ring; kind++ {
				s := Series{Label: "<a & b>", Kind: kind, Dash: 1}
				for i, v := range values {
					s.Points = append(s.Points, Point{X: float64(i), Y: v, Low: 0, High: 2 * v})
				}
				panel.Series = append(panel.Series, s)
			}
			f := Figure{X: Axis{Label: "x", Log: log}, Panels: []Panel{panel, panel}}
			var svg, pdf bytes.Buffer
			if err := f.Write(&svg, "svg"); err != nil || !strings.Contains(svg.String(), ">y<") || strings.Contains(svg.String(), "<a & b>") ||
				strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), "Inf") {
				t.Errorf("%s, log %v: bad SVG, error %v", name, log, err)
			}
			if err := f.Write(&pdf, "pdf"); err != nil || !strings.HasPrefix(pdf.String(), "%PDF") {
				t.Errorf("%s, log %v: bad PDF, error %v", name, log, err)
			}
		}
	}
}

func TestLogAxisStopsShortOfUnderflow(t *testing.T) {
	panel := Panel{Series: []Series{{Points: []Point{{Y: 1}, {Y: 1e-300}, {Y: 5e-324}}}}}
	if a := (Axis{Log: true}).fitted([]Panel{panel}, false); a.Min < 1e-302 || a.Min > 1e-300 {
		t.Errorf("the axis starts at %g", a.Min)
	}
}

func TestPNGIsAColumnWide(t *testing.T) {
	var file bytes.Buffer
	if err := (&Figure{Panels: []Panel{{}}}).Write(&file, "png"); err != nil {
		t.Fatal(err)
	}
	if config, err := png.DecodeConfig(&file); err != nil || config.Width != 3.5*300 {
		t.Errorf("got %+v, %v", config, err)
	}
}

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		log       bool
		low, high float64
		want      []string
	}{
		{true, 1e-3, 2, []string{"10^-3", "10^-2", "10^-1", "10^0"}},
		{true, 1e-32, 2, []string{"10^-30", "10^-25", "10^-20", "10^-15", "10^-10", "10^-5", "10^0"}},
		{false, 0.97, 1.03, []string{"0.98", "1.00", "1.02"}},
		{false, 0, 1.5e10, []string{"0", "5x10^9", "1x10^10", "1.5x10^10"}},
	} {
		var labels []string
		for _, tick := range (ticks{log: c.log, labels: 5}).Ticks(c.low, c.high) {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if !slices.Equal(labels, c.want) {
			t.Errorf("%g to %g: got %v, want %v", c.low, c.high, labels, c.want)
		}
	}
}
