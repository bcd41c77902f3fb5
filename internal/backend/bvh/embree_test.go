//go:build embree

package bvh

import (
	"testing"
	"time"

	"github.com/metatron-render/metatron/internal/backend/bvh/embree"
)

// BenchmarkAgainstEmbree has both take turns at the same work on one thread. Each reports how many
// times as fast as Embree we are.
func BenchmarkAgainstEmbree(b *testing.B) {
	geometries := gallery()
	var ours *Scene
	theirs := embree.New()
	defer func() { theirs.Close() }()
	buildOurs := func() {
		m, err := BuildMesh(b.Context(), geometries, 1)
		if err != nil {
			b.Fatal(err)
		}
		ours = mustScene(b, unmoved(m))
	}
	buildTheirs := func() {
		theirs.Close()
		theirs = embree.New()
		for _, g := range geometries {
			theirs.Add(g.Positions, g.Triangles)
		}
		theirs.Build()
	}
	buildOurs() // -bench may leave out the first benchmark
	buildTheirs()
	b.Run("build", func(b *testing.B) { race(b, buildOurs, buildTheirs) })

	closest := bounces(ours, 1<<18)
	for _, kind := range []struct {
		name  string
		rays  []ray
		flags Flags
	}{{"closest", closest, 0}, {"shadow", shadows(closest), AnyHit}} {
		same := make([]embree.Ray, len(kind.rays))
		for i, r := range kind.rays {
			same[i] = embree.Ray{Origin: r.origin, Direction: r.direction, TMax: r.tMax}
		}
		against := func(trace func() int) func(*testing.B) {
			return func(b *testing.B) {
				hits, theirHits := 0, 0
				race(b, func() { hits += trace() }, func() { theirHits += theirs.Trace(same, kind.flags == AnyHit) })
				if gap := max(hits-theirHits, theirHits-hits); gap > hits/1000 {
					b.Errorf("%d rays hit, but %d in Embree", hits, theirHits)
				}
			}
		}
		q, batch := ours.NewQuery(), ours.NewBatch()
		b.Run(kind.name, against(func() (hits int) {
			for _, r := range kind.rays {
				q.Begin(r.origin, r.direction, r.tMax, kind.flags)
				if q.Proceed(); q.Found() {
					hits++
				}
			}
			return hits
		}))
		b.Run(kind.name+" in batches", against(func() int { return batch.trace(kind.rays, kind.flags, acceptAll) }))
	}
}

func race(b *testing.B, ours, theirs func()) {
	var times [2]time.Duration
	for b.Loop() {
		for i, run := range []func(){ours, theirs} {
			start := time.Now()
			run()
			times[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(times[0].Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(times[1].Seconds()/times[0].Seconds(), "×Embree")
}
