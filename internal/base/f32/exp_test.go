package f32

import (
	"math"
	"testing"
)

func TestExpAndLogAreRightToAnULP(t *testing.T) {
	within := func(got float32, exact float64) bool {
		want := float32(exact)
		return got == want || got == math.Nextafter32(want, got)
	}
	for x := float32(-110); x < 95; x += 0.0137 {
		if got := Exp(x); !within(got, math.Exp(float64(x))) {
			t.Fatalf("Exp(%v) = %v, want %v", x, got, math.Exp(float64(x)))
		}
	}
	for bits := uint32(1); bits < Bits(math.MaxFloat32); bits += 100_003 {
		if x := FromBits(bits); !within(Log(x), math.Log(float64(x))) {
			t.Fatalf("Log(%v) = %v, want %v", x, Log(x), math.Log(float64(x)))
		}
	}
	if Exp(0) != 1 || Log(1) != 0 || Exp(-Far) != 0 || IsFinite(Exp(Far)) {
		t.Errorf("got %v, %v, %v and %v, want 1, 0, 0 and infinity", Exp(0), Log(1), Exp(-Far), Exp(Far))
	}
}
