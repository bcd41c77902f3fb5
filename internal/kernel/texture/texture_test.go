package texture

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// ramp returns a texture whose table decodes each code as itself. Only a texture that is marked as sRGB reads its table.
func ramp(wrap Wrap, nearest uint32) *Texture {
	pool, decode := res.NewPool(), make([]float32, 256)
	for i := range decode {
		decode[i] = float32(i)
	}
	return &Texture{
		Texels: res.NewBuf(pool, []uint32{0, 10, 20, 30}), Decode: res.NewBuf(pool, decode),
		Width: 4, Height: 1, WrapU: wrap, WrapV: wrap, Nearest: nearest, SRGB: 1,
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

func TestComputedTexelsAreThoseOfTheTable(t *testing.T) {
	for _, codes := range []uint32{1 << 8, 1 << 16} {
		for srgb, curve := range []func(float64) float64{func(c float64) float64 { return c }, color.DecodeSRGB} {
			var texels []uint32
			var decode []float32
			for code := range codes {
				decode = append(decode, float32(curve(float64(code)/float64(codes-1))))
				if r, g, b, a := code, code/2, code/3, codes-1-code; codes == 1<<8 {
					texels = append(texels, r|g<<8|b<<16|a<<24)
				} else {
					texels = append(texels, r|g<<16, b|a<<16)
				}
			}
			pool := res.NewPool()
			image := Texture{Texels: res.NewBuf(pool, texels), Decode: res.NewBuf(pool, decode), SRGB: uint32(srgb)}
			for i := range codes {
				got, want := image.computedTexel(i), image.texel(i)
				if gap := got.Sub(want); !(gap.Dot(gap) < 1e-12) {
					t.Fatalf("texel %d of %d is %v, want %v", i, codes, got, want)
				}
			}
			if white, opaque := image.computedTexel(codes-1).X, image.computedTexel(0).W; white != 1 || opaque != 1 {
				t.Errorf("white is %v, and opaque is %v", white, opaque)
			}
		}
	}
}
