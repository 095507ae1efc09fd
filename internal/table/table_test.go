package table

import (
	"math"
	"strings"
	"testing"
)

func TestKnownCellsFallIntoPlace(t *testing.T) {
	var text strings.Builder
	w := New(&text, "a,x,b,c,y,z,d")
	known := func(column string) (string, bool) { return strings.ToUpper(column), column < "x" }
	w.With(known).Float(0.1+math.Ldexp(1, -56), math.NaN()).Flag(true).End()
	w.Int(1, 2).Float(1e6, 1e-7, NonZero(0), math.Inf(1)).Flag(false).End()
	if want := "a,x,b,c,y,z,d\nA,0.10000000000000002,B,C,,yes,D\n1,2,1000000,1e-07,,,no\n"; text.String() != want || w.Err() != nil {
		t.Errorf("got %q, %v", &text, w.Err())
	}
	w.With(known).Int(1).End()
	if w.Err() == nil {
		t.Error("a short row is written")
	}
}

func TestACellRepeatsTheOneAboveOnlyIfItsValueDoes(t *testing.T) {
	var text strings.Builder
	w := New(&text, "a,b")
	for _, row := range [][]float64{{0.125, 0.5}, {0.125, 0.125}, {1, math.NaN()}, {0.5, 0.125}} {
		w.Float(row...).End()
	}
	if want := "a,b\n0.125,0.5\n0.125,0.125\n1,\n0.5,0.125\n"; text.String() != want {
		t.Errorf("got %q", &text)
	}
}
