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
			for kind := Line; kind <= Rule; kind++ {
				s := Series{Label: "<a & b>", Kind: kind, Dash: 1}
				for i, v := range values {
					s.Points = append(s.Points, Point{X: float64(i), Y: v, Low: 0, High: 2 * v})
				}
				panel.Series = append(panel.Series, s)
			}
			f := Figure{X: Axis{Label: "x", Log: log}, Panels: []Panel{panel, {Y: panel.Y, Series: panel.Series, Title: "two", Below: &panel}}}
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
	if a := (Axis{Log: true}).fitY([]Panel{panel}, Axis{Max: 1}); a.Min < 1e-302 || a.Min > 1e-300 {
		t.Errorf("the axis starts at %g", a.Min)
	}
}

func TestPNGHasItsWidth(t *testing.T) {
	for points, pixels := range map[float64]int{0: 3.5 * 300, 144: 600} {
		var file bytes.Buffer
		if err := (&Figure{Panels: []Panel{{}}, Width: points}).Write(&file, "png"); err != nil {
			t.Fatal(err)
		}
		if picture, err := png.Decode(&file); err != nil || picture.Bounds().Dx() != pixels {
			t.Errorf("%g points: %v", points, err)
		}
	}
}

func TestAnAxisFitsItsData(t *testing.T) {
	fit := func(a Axis, x Axis, ys ...float64) Axis {
		var s Series
		for i, y := range ys {
			s.Points = append(s.Points, Point{X: float64(i), Y: y})
		}
		return a.fitY([]Panel{{Series: []Series{s}}}, x)
	}
	all := Axis{Max: 9}
	if a := fit(Axis{Log: true}, all, 0.7, 0.9); a.Log || a.Min < 0.65 || a.Max > 0.95 {
		t.Errorf("0.7 to 0.9 are on %+v", a)
	}
	if a := fit(Axis{Log: true, Fixed: true}, all, 0.7, 0.9); !a.Log || a.Min < 0.5 {
		t.Errorf("on a log axis by choice, 0.7 to 0.9 are on %+v", a)
	}
	if a := fit(Axis{Log: true}, Axis{Max: 1}, 0.5, 0.002, 1e-20); !a.Log || a.Min != 1e-3 {
		t.Errorf("a point beyond the x axis gives %+v", a)
	}
	if a := fit(Axis{Log: true, From: new(5.0)}, all, 0.5, 0.002); a.Min != 5 || !(a.Max > 5) {
		t.Errorf("an end beyond the data gives %+v", a)
	}
}

func TestNoPointIsLostInSilence(t *testing.T) {
	pageOf := func(points ...Point) *page {
		return newPage(&Figure{Panels: []Panel{{Y: Axis{Log: true}, Series: []Series{{Kind: Markers, Points: points}}}}})
	}
	if p := pageOf(Point{Y: 1}, Point{Y: 1e-3}, Point{Y: 0}); p.noteOnZeros() == "" {
		t.Error("a 0 on a log axis has no note")
	}
	if p := pageOf(Point{Y: 1, Low: 0.4, High: 2.1}, Point{Y: 0}); p.noteOnZeros() != "" || p.y.Max < 2.1 || p.y.Min > 0 {
		t.Errorf("a 0 and a long error bar are on %+v", p.y)
	}
}

func TestNamesBecomePlainAndStayApart(t *testing.T) {
	if got := Plain("café^2 λ\x00"); got != "cafe^2 U+03BBU+0000" {
		t.Errorf("got %q", got)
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
				labels = append(labels, strings.ReplaceAll(tick.Label, raised, "^"))
			}
		}
		if !slices.Equal(labels, c.want) {
			t.Errorf("%g to %g: got %v, want %v", c.low, c.high, labels, c.want)
		}
	}
}
