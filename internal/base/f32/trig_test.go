package f32

import (
	"math"
	"testing"
)

func TestSinCosTurnIsWithinItsBound(t *testing.T) {
	for i := -200000; i <= 200000; i++ {
		turns := float32(i) / 99991
		sin, cos := SinCosTurn(turns)
		wantSin, wantCos := math.Sincos(2 * math.Pi * float64(turns))
		if !(max(math.Abs(float64(sin)-wantSin), math.Abs(float64(cos)-wantCos)) <= 4e-7) {
			t.Fatalf("SinCosTurn(%v) = %v, %v; want %v, %v", turns, sin, cos, wantSin, wantCos)
		}
	}
}

func TestAtan2IsWithinItsBound(t *testing.T) {
	for i := range 200000 {
		sin, cos := math.Sincos(float64(i) * 2 * math.Pi / 199999)
		scale := math.Pow(10, float64(i%21-10))
		y, x := float32(sin*scale), float32(cos*scale)
		if got, want := Atan2(y, x), math.Atan2(float64(y), float64(x)); !(math.Abs(float64(got)-want) <= 5e-7) {
			t.Fatalf("Atan2(%v, %v) = %v, want %v", y, x, got, want)
		}
	}
	if got := Atan2(0, 0); got != 0 {
		t.Errorf("Atan2(0, 0) = %v, want 0", got)
	}
}
