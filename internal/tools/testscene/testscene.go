// Package testscene loads a scene onto the CPU, so that a test can call into the kernel below the level
// of a whole render.
package testscene

import (
	"path/filepath"
	"testing"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/backend/cpu/compiled"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
	"github.com/metatron-render/metatron/scene"
)

// Side is the width and height of a scene's job, in pixels.
const Side = 16

// Scene is a scene that is ready for rays.
type Scene struct {
	*path.Scene
	Job         *path.Job
	Query       *trace.Query
	Wavelengths *spectra.Wavelengths // some fixed ones

	frame *cpu.Frame
}

// Load loads what a builder holds.
func Load(t testing.TB, b *gltftest.Builder, options scene.Options) *Scene {
	t.Helper()
	file := filepath.Join(t.TempDir(), "scene.glb")
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	return Open(t, file, options)
}

// Open loads a file.
func Open(t testing.TB, file string, options scene.Options) *Scene {
	t.Helper()
	loaded, err := new(scene.Loader).Load(t.Context(), file, options)
	if err != nil {
		t.Fatal(err)
	}
	pool, root := loaded.Resources()
	job := &path.Job{
		Scene: root, Features: root.Features, Width: Side, Height: Side, Tiles: film.NewTiles(Side, Side),
		MaxDepth: 64, Clamp: f32.Far, ToOutput: xform.Identity().Affine(),
	}
	if job.Camera, err = loaded.Camera(t.Context(), scene.View{Aspect: 1}); err != nil {
		t.Fatal(err)
	}
	frame, err := cpu.New(1).Prepare(t.Context(), pool, job)
	if err != nil {
		t.Fatal(err)
	}
	s := &Scene{Scene: root, Job: job, Wavelengths: &spectra.Wavelengths{}, frame: frame.(*cpu.Frame)}
	s.Query = s.frame.NewQuery()
	s.Wavelengths.Sample(root.Colors, 0.5)
	return s
}

// Frame returns the scene as its back end has prepared it.
func (s *Scene) Frame() backend.Frame { return s.frame }

// Hit returns the first surface along a scattered ray, or nil.
func (s *Scene) Hit(ray geometry.Ray) *geometry.Surface {
	var hit geometry.Hit
	if !trace.Closest(s.Query, &s.World, ray, f32.Far, false, sample.Keyed{}, &hit) {
		return nil
	}
	var surface geometry.Surface
	surface.Locate(&s.World, &hit)
	if surface.IsShape() {
		surface.PlaceAt(s.World.Table, ray.At(hit.T))
	} else {
		surface.Place()
	}
	return &surface
}

// Render returns the pixels of the job, with so many samples each.
func (s *Scene) Render(t testing.TB, samples uint32) []film.Pixel {
	t.Helper()
	task := &backend.Task{Job: s.Job, Film: backend.NewFilm(s.Job), Tiles: s.Job.Tiles.Count, Samples: samples, Progress: func(float64) {}}
	if err := s.frame.Render(t.Context(), task); err != nil {
		t.Fatal(err)
	}
	return task.Film.Pixels.Slice()
}

// Stream returns the film of the job with so many samples, from one stream of all its pixels.
func (s *Scene) Stream(render compiled.RenderStream, samples uint32) film.Film {
	image, rays, stream := backend.NewFilm(s.Job), trace.NewBatch(s.frame.Tree()), new(path.Stream)
	flush := func() { render(s.Job, rays, image, stream) }
	for pixel := range image.Pixels.Len() {
		stream.Add(s.Job, image, pixel, samples, flush)
	}
	flush()
	return image
}

// MeshOf returns the vertices of a node in world space, through its primitives, and its triangles.
func MeshOf(s *scene.Scene, node uint32) (points []vec.Vec3, triangles [][3]uint32) {
	_, root := s.Resources()
	for _, instance := range root.World.Instances.Slice() {
		if instance.Node != node {
			continue
		}
		for _, p := range instance.Mesh.In(root.World.Table).Primitives.Slice() {
			first := uint32(len(points))
			for _, t := range p.Triangles.Slice() {
				triangles = append(triangles, [3]uint32{first + t[0], first + t[1], first + t[2]})
			}
			for _, position := range p.Positions.Slice() {
				points = append(points, instance.ToWorld.Point(position))
			}
		}
	}
	return points, triangles
}
