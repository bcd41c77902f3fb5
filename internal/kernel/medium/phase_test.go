package medium

import (
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/tools/chisquare"
)

func TestPhaseSamplesFollowTheirDensity(t *testing.T) {
	direction := vec.V3(0.6, 0, 0.8)
	for _, g := range []float32{-0.7, 0, 1e-6, 0.3, 0.85} {
		err := chisquare.Test(func(u vec.Vec4) (vec.Vec3, bool) { return SamplePhase(g, direction, u.XY()), true },
			func(w vec.Vec3) float32 { return Phase(g, w.Dot(direction)) })
		var mean float64
		chisquare.Integrate(func(_ int, w vec.Vec3, solidAngle float64) {
			mean += float64(w.Dot(direction)*Phase(g, w.Dot(direction))) * solidAngle
		})
		if err != nil || !(math.Abs(mean-float64(g)) <= 1e-3) {
			t.Errorf("g = %v: the mean cosine is %v; %v", g, mean, err)
		}
	}
}
