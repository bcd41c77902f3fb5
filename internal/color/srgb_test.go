package color

import (
	"math"
	"testing"
)

func TestEncoderGivesTheNearestByte(t *testing.T) {
	e := NewSRGBEncoder()
	for i := range 100001 {
		linear := math.Pow(float64(i)/100000, 2)
		exact := 255 * 12.92 * linear
		if linear > 0.0031308 {
			exact = 255 * (1.055*math.Pow(linear, 1/2.4) - 0.055)
		}
		if got := e.Byte(float32(linear)); math.Abs(float64(got)-exact) > 0.5001 {
			t.Fatalf("%v becomes %d, not %.3f", linear, got, exact)
		}
	}
}
