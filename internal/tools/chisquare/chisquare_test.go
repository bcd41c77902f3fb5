package chisquare

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

func TestTellsASlightlyWrongDensityFromTheRightOne(t *testing.T) {
	n := vec.V3(0, 0, 1)
	draw := func(u vec.Vec4) (vec.Vec3, bool) { return sample.Cosine(n, u.XY()), true }
	for name, test := range map[string]struct {
		normal vec.Vec3
		scale  float32
		right  bool
	}{
		"the right density":   {n, 1, true},
		"turned by 2 degrees": {vec.V3(0.035, 0, 1).Normalize(), 1, false},
		"1% too low":          {n, 0.99, false},
		"1% too high":         {n, 1.01, false},
	} {
		err := Test(draw, func(w vec.Vec3) float32 { return test.scale * max(w.Dot(test.normal), 0) / math.Pi })
		if (err == nil) != test.right {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRefusesWhatItCannotJudge(t *testing.T) {
	nan := float32(math.NaN())
	for name, test := range map[string]struct {
		direction vec.Vec3
		drawn     bool
		pdf       float32
	}{
		"a sampler that gives nothing": {vec.Vec3{}, false, 0},
		"a density of zero":            {vec.V3(0, 0, 1), true, 0},
		"a density that is NaN":        {vec.V3(0, 0, 1), true, nan},
		"a direction that is NaN":      {vec.Splat3(nan), true, 1 / (4 * math.Pi)},
	} {
		draw := func(vec.Vec4) (vec.Vec3, bool) { return test.direction, test.drawn }
		if Test(draw, func(vec.Vec3) float32 { return test.pdf }) == nil {
			t.Errorf("%s passed", name)
		}
	}
}
