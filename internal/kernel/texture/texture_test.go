package texture

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

func ramp(wrap Wrap, nearest uint32) *Texture {
	pool, decode := res.NewPool(), make([]float32, 256)
	for i := range decode {
		decode[i] = float32(i)
	}
	return &Texture{
		Texels: res.NewBuf(pool, []uint32{0, 10, 20, 30}), Decode: res.NewBuf(pool, decode),
		Width: 4, Height: 1, WrapU: wrap, WrapV: wrap, Nearest: nearest,
	}
}

func TestBlendingAcrossTheEdgeFollowsTheWrapMode(t *testing.T) {
	for u, want := range map[float32][3]float32{
		0.125: {0, 0, 0}, 0.5: {15, 15, 15}, 0: {15, 0, 0}, 1: {15, 30, 30},
		1.125: {0, 30, 30}, 1.375: {10, 30, 20}, -0.25: {25, 0, 5}, -1.875: {0, 0, 0},
	} {
		for _, wrap := range []Wrap{Repeat, Clamp, Mirror} {
			if got := ramp(wrap, 0).At(vec.V2(u, 0.3)).X; got != want[wrap] {
				t.Errorf("mode %d gives %v at %v, want %v", wrap, got, u, want[wrap])
			}
		}
	}
}

func TestWildCoordinatesStayInTheImage(t *testing.T) {
	for _, u := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 3e38, -3e38, -1e-30, 16777217, -16777215} {
		for mode := range uint32(6) {
			if got := ramp(Wrap(mode/2), mode%2).At(vec.V2(float32(u), float32(u))).X; got < 0 || got > 30 || math.IsNaN(float64(got)) {
				t.Errorf("mode %d gives %v at %v", mode, got, u)
			}
		}
	}
}
