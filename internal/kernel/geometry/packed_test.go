package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

func TestDirectionsAreWithinTheirBoundAndAxesExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300000 {
		v, sign := sample.Sphere(vec.V2(random.Float32(), random.Float32())), float32(1-2*(i%2))
		if d := PackDirection(v.Scale(3), sign); !(d.Vector().Sub(v).Length() <= 0.007*math.Pi/180) || d.Sign() != sign {
			t.Fatalf("%v with sign %v comes back as %v with %v", v, sign, d.Vector(), d.Sign())
		}
	}
	for _, v := range []vec.Vec3{{X: 1}, {Y: 1}, {Z: 1}, {X: -1}, {Y: -1}, {Z: -1}} {
		if got := PackDirection(v, 1).Vector(); got != v {
			t.Errorf("%v comes back as %v", v, got)
		}
	}
}

func TestCoordinatesArePackedOnlyWithinTolerance(t *testing.T) {
	for tiling, packed := range map[float32]bool{0: true, 1: true, 2: true, 3: false, float32(math.NaN()): false} {
		uvs := make([]vec.Vec2, 1000)
		for i := range uvs {
			uvs[i] = vec.V2(tiling*float32(i)/999-1, 0.3)
		}
		set := NewUVSet(res.NewPool(), uvs, 1.0/65535)
		if (set.Packed.Len() > 0) != packed {
			t.Errorf("a range of %v has %d packed", tiling, set.Packed.Len())
		}
		for i, uv := range uvs {
			got := set.At(uint32(i))
			kept := f32.Abs(got.X-uv.X) <= 1.02/65535 || !f32.IsFinite(uv.X) && !f32.IsFinite(got.X)
			if !kept || got.Y != uv.Y {
				t.Fatalf("%v comes back as %v", uv, got)
			}
		}
	}
}

func TestIndicesAndByteColoursAreExact(t *testing.T) {
	triangles := [][3]uint32{{1, 2, 3}, {65534, 5, 6}, {7, 8, 65533}}
	for vertices, words := range map[int]uint32{65535: 5, 65536: 9} {
		if x := NewIndices(res.NewPool(), triangles, vertices); !slices.Equal(x.Slice(), triangles) || x.Words.Len() != words {
			t.Errorf("with %d vertices, %d words give %v", vertices, x.Words.Len(), x.Slice())
		}
	}
	for code := range 256 {
		if c := vec.V4(float32(code)/255, 0, 1, float32(255-code)/255); PackColor(c).Vector() != c {
			t.Errorf("%v comes back as %v", c, PackColor(c).Vector())
		}
	}
}
