package gpu_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/walk"
	"github.com/metatron-render/metatron/internal/tools/translate/specimen"
)

// globe returns a closed ball of radius 1, whose triangles are slivers near the poles.
func globe(n uint32) (g bvh.Geometry) {
	for row := range n + 1 {
		ring := math.Sin(math.Pi * float64(min(row, n-row)) / float64(n))
		for column := range n {
			sin, cos := math.Sincos(2 * math.Pi * float64(column) / float64(n))
			g.Positions = append(g.Positions, vec.V3(float32(ring*cos), float32(math.Cos(math.Pi*float64(row)/float64(n))), float32(ring*sin)))
			if a, b := row*n+column, row*n+(column+1)%n; row < n {
				g.Triangles = append(g.Triangles, [3]uint32{a, b, b + n}, [3]uint32{a, b + n, a + n})
			}
		}
	}
	return g
}

// The driver's arithmetic is not Go's, so watertightness has to be shown on the device too.
func TestNoWalkEscapesAClosedMeshOnTheDevice(t *testing.T) {
	ball := globe(150)
	mesh, err := bvh.BuildCompactMesh(t.Context(), []bvh.Geometry{ball}, 2)
	if err != nil {
		t.Fatal(err)
	}
	pool := res.NewPool()
	identity := vec.Affine{X: vec.V4(1, 0, 0, 0), Y: vec.V4(0, 1, 0, 0), Z: vec.V4(0, 0, 1, 0)}
	scene, err := bvh.BuildCompactScene(t.Context(), pool, []bvh.CompactInstance{{Mesh: mesh, ToWorld: &identity, ToObject: &identity}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(7, 8))
	shots := make([]specimen.Shot, 16*specimenCalls)
	for i := range shots {
		corners, along := ball.Triangles[random.IntN(len(ball.Triangles))], float32(i%2)*random.Float32()
		target := ball.Positions[corners[i%3]].Lerp(ball.Positions[corners[(i+1)%3]], along)
		origin := vec.V3(random.Float32(), random.Float32(), random.Float32()).Sub(vec.Splat3(0.5))
		shots[i].Ray = geometry.Ray{Origin: origin, Direction: target.Sub(origin)}
	}
	arguments := struct {
		scene *walk.Scene
		shots res.Buf[specimen.Shot]
	}{res.New(pool, scene), res.NewBuf(pool, slices.Clone(shots))}
	run := runSpecimen(t, "specimen.Cast", `
		layout(push_constant, scalar) uniform Arguments { walk_Scene_ptr scene; res_Buf_specimen_Shot shots; };
		void main() { specimen_Cast(scene, shots, gl_GlobalInvocationID.x, gl_NumWorkGroups.x * gl_WorkGroupSize.x); }`, pool, &arguments)

	copy(res.Bytes(shots), run.buffers[len(run.buffers)-1])
	for _, shot := range shots {
		if !(math.Abs(float64(shot.T-1)) <= 1e-5) {
			t.Fatalf("ray %v ended at %g, and not on the edge that it was aimed at", shot.Ray, shot.T)
		}
	}
}
