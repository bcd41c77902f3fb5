package half

import (
	"math"
	"testing"
)

func TestValuesConvertBothWays(t *testing.T) {
	for h, value := range map[uint16]float64{
		0x0000: 0, 0x8000: math.Copysign(0, -1), 0x0001: 0x1p-24, 0x83ff: -1023 * 0x1p-24, 0x0400: 0x1p-14,
		0x3c00: 1, 0xc100: -2.5, 0x7bff: Max, 0x7c00: math.Inf(1), 0xfc00: math.Inf(-1),
	} {
		if got := ToFloat(h); math.Float32bits(got) != math.Float32bits(float32(value)) {
			t.Errorf("%#04x: got %v, want %v", h, got, value)
		}
		if got := FromFloat(float32(value)); got != h {
			t.Errorf("%v: got %#04x, want %#04x", value, got, h)
		}
	}
	if got := ToFloat(FromFloat(float32(math.NaN()))); !math.IsNaN(float64(got)) {
		t.Errorf("got %v, want NaN", got)
	}
}

func TestOverflowStartsHalfAStepPastMax(t *testing.T) {
	for value, want := range map[float32]uint16{65519: 0x7bff, 65520: infinity, 1e9: infinity} {
		if got := FromFloat(value); got != want {
			t.Errorf("%v: got %#04x, want %#04x", value, got, want)
		}
	}
}
