package bvh

import (
	"math"
	"runtime"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// gallery returns bumpy spheres of 300,000 triangles in all, baked into one mesh with a room.
func gallery() []Geometry {
	rng := newRandom(1)
	geometries := []Geometry{cube(1)}
	for range 25 {
		in := rng.place(nil, vec.Splat3(0.15+0.1*rng.Float32()), rng.inCube().Scale(0.8))
		geometries = append(geometries, blob(32).mapped(in.ToWorld.Point))
	}
	return geometries
}

// scatter returns copies of m that fill a small part of a room.
func scatter(t testing.TB, m *Mesh, count int) []Instance {
	rng := newRandom(2)
	instances := []Instance{unmoved(mustMesh(t, cube(1)))}
	for range count {
		instances = append(instances, rng.place(m, vec.Splat3(0.25/float32(math.Cbrt(float64(count)))), rng.inCube()))
	}
	return instances
}

func foliage(t testing.TB) []Instance {
	leaves := newRandom(3).soup(20_000, 0.06)
	leaves.Filtered = true
	return scatter(t, mustMesh(t, leaves), 30)
}

// bounces returns the segments of short random walks between surfaces, which are as incoherent as
// a path tracer's rays.
func bounces(s *Scene, count int) []ray {
	rng, q := newRandom(4), s.NewQuery()
	rays := make([]ray, 0, count)
	for len(rays) < count {
		r := ray{rng.inCube(), rng.direction(), inf}
		for depth := 0; depth < 4 && len(rays) < count && q.trace(r, 0, acceptThird); depth++ {
			r = ray{r.origin.Add(r.direction.Scale(max(q.Committed().T-1e-3, 0))), rng.direction().Sub(r.direction).Normalize(), inf}
			rays = append(rays, r)
		}
	}
	return rays
}

// shadows returns rays from the same origins to random points.
func shadows(rays []ray) []ray {
	rng, shadow := newRandom(5), make([]ray, len(rays))
	for i, r := range rays {
		shadow[i] = ray{r.origin, rng.inCube().Sub(r.origin), 1}
	}
	return shadow
}

func BenchmarkTrace(b *testing.B) {
	for _, scene := range []struct {
		name      string
		instances func(testing.TB) []Instance
	}{
		{"mesh", func(t testing.TB) []Instance { return []Instance{unmoved(mustMesh(t, gallery()...))} }},
		{"instances", func(t testing.TB) []Instance { return scatter(t, mustMesh(t, cube(1)), 10_000) }},
		{"foliage", foliage},
	} {
		b.Run(scene.name, func(b *testing.B) {
			s := mustScene(b, scene.instances(b)...)
			closest := bounces(s, 1<<17)
			shadow := shadows(closest)
			for _, q := range queries(s) {
				b.Run("closest/"+q.loopName(), func(b *testing.B) { benchmarkRays(b, q, closest, 0) })
				b.Run("shadow/"+q.loopName(), func(b *testing.B) { benchmarkRays(b, q, shadow, AnyHit) })
			}
			b.Run("closest/batch", func(b *testing.B) { benchmarkBatch(b, s.NewBatch(), closest, 0) })
			b.Run("shadow/batch", func(b *testing.B) { benchmarkBatch(b, s.NewBatch(), shadow, AnyHit) })
		})
	}
}

func benchmarkRays(b *testing.B, q *Query, rays []ray, flags Flags) {
	for i := 0; b.Loop(); i++ {
		q.trace(rays[i%len(rays)], flags, acceptThird)
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds()/1e6, "Mrays/s")
}

func benchmarkBatch(b *testing.B, batch *Batch, rays []ray, flags Flags) {
	for b.Loop() {
		batch.trace(rays, flags, acceptThird)
	}
	b.ReportMetric(float64(b.N*len(rays))/b.Elapsed().Seconds()/1e6, "Mrays/s")
}

func BenchmarkBuildMesh(b *testing.B) {
	for _, mesh := range []struct {
		name       string
		geometries func() []Geometry
	}{
		{"12", func() []Geometry { return []Geometry{cube(1)} }},
		{"300k", gallery},
		{"10M", func() []Geometry { return []Geometry{blob(913)} }},
	} {
		b.Run(mesh.name, func(b *testing.B) {
			geometries, triangles := mesh.geometries(), 0
			for _, g := range geometries {
				triangles += len(g.Triangles)
			}
			benchmarkBuild(b, triangles, "triangle", func(threads int) (uint64, error) {
				m, err := BuildMesh(b.Context(), geometries, threads)
				if err != nil {
					return 0, err
				}
				return m.size(), nil
			})
		})
	}
}

func BenchmarkBuildScene(b *testing.B) {
	instances := scatter(b, mustMesh(b, cube(1)), 1_000_000)
	benchmarkBuild(b, len(instances), "instance", func(threads int) (uint64, error) {
		s, err := BuildScene(b.Context(), instances, threads)
		if err != nil {
			return 0, err
		}
		return s.Size(), nil
	})
}

// benchmarkBuild reports the bytes kept and the bytes allocated, which bound the peak, per item.
func benchmarkBuild(b *testing.B, items int, unit string, build func(threads int) (uint64, error)) {
	var before, after runtime.MemStats
	var size uint64
	runtime.ReadMemStats(&before)
	for b.Loop() {
		var err error
		if size, err = build(runtime.GOMAXPROCS(0)); err != nil {
			b.Fatal(err)
		}
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(size)/float64(items), "kept-B/"+unit)
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*items), "allocated-B/"+unit)
}
