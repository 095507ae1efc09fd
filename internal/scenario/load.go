package scenario

import (
	"math"
	"strconv"
)

// Load is no key of a scenario, but stands for one as the x axis of a figure. Its value is the offered load.
var Load = &Key{
	Name: "load", Axis: "Offered load",
	field:    field{point: &pointField{text: func(p *Point) string { return strconv.FormatFloat(p.Load(), 'g', 12, 64) }}},
	applies:  func(Point) bool { return false },
	computed: func(p Point) bool { return !math.IsNaN(p.Load()) },
}
