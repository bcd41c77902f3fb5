package gpu

import (
	"context"
	"image"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/cpu"
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/scene"
)

// hooked opens a device under validation, with hooks around Vulkan.
func hooked(t *testing.T, hooks ...haltest.Hook) *hal.Device {
	options := haltest.Options(t)
	options.Intercept = haltest.Around(hooks...)
	return haltest.DeviceWith(t, options)
}

// idleTracer builds what rayQuery does, for a shader that does nothing and so compiles at once.
type idleTracer struct {
	rayQuery
	spirv []byte
}

func (i *idleTracer) kernel(shader) hal.Kernel { return hal.Kernel{SPIRV: i.spirv, UsesTLAS: true} }

func idleShader(t *testing.T) []byte { return haltest.Compile(t, "#version 460\nvoid main() {}") }

func idleBackend(d *hal.Device, spirv []byte) *deviceBackend {
	return newBackend(d, &idleTracer{rayQuery{queue: d.Async}, spirv})
}

// gallery is a wall of 16 pictures under an even sky, with a ball in front. A panel slides across it for a second.
type gallery struct {
	file   string
	loader scene.Loader
}

func newGallery(t *testing.T, rings int) *gallery {
	b := g.New()
	for i := range 16 {
		picture := image.NewGray(image.Rect(0, 0, 1, 1))
		picture.Pix[0] = uint8(255 - 8*i)
		paint := b.Material(g.Matte(1, 1, 1), g.PBR(g.Object{"baseColorTexture": b.Texture(picture)}))
		b.Place(g.Quad(), paint, g.Translate(float64(i%4*2-3), float64(i/4*2-3), 0))
	}
	b.Place(g.Sphere(rings), b.Material(g.Matte(0.8, 0.8, 0.8)), g.Translate(0, 2, 1))
	slide := g.Object{"targets": []g.Object{{"POSITION": b.Accessor(slices.Repeat([]vec.Vec3{{X: 4}}, 4))}}}
	panel := b.Node(g.Object{"mesh": b.Mesh(g.Quad(), b.Material(g.Matte(0, 0, 0)), slide)}, g.Translate(-2, -2, 1))
	b.Add("animations", g.Object{
		"channels": []g.Object{{"sampler": 0, "target": g.Object{"node": panel, "path": "weights"}}},
		"samplers": []g.Object{{"input": b.Accessor([]float32{0, 1}), "output": b.Accessor([]float32{0, 1})}},
	})
	b.Orthographic(4, g.Translate(0, 0, 5))
	file := filepath.Join(t.TempDir(), "gallery.glb")
	haltest.Check(t, b.Save(file))
	return &gallery{file: file}
}

// shot is one moment of a scene.
type shot struct {
	scene *scene.Scene
	pool  *res.Pool
	job   *path.Job
}

func (s *gallery) at(t *testing.T, time float64, side uint32) shot {
	return shoot(t, haltest.Must(s.loader.Load(t.Context(), s.file, scene.Options{Animated: true, Time: time, Environment: "1,1,1"})), side)
}

func shoot(t *testing.T, loaded *scene.Scene, side uint32) shot {
	pool, root := loaded.Resources()
	return shot{loaded, pool, &path.Job{
		Scene: root, Features: root.Features, Camera: haltest.Must(loaded.Camera(t.Context(), scene.View{Aspect: 1})), Filter: haltest.Must(film.NewFilter("box")),
		Width: side, Height: side, Tiles: film.NewTiles(side, side), MaxDepth: 2, Clamp: f32.Far, ToOutput: xform.Identity().Affine(),
	}}
}

func (s shot) task(samples uint32) *backend.Task {
	return &backend.Task{Job: s.job, Film: backend.NewFilm(s.job), Tiles: s.job.Tiles.Count, Samples: samples, Progress: func(float64) {}}
}

func (s shot) render(ctx context.Context, b backend.Backend, work *backend.Task) (backend.Memory, error) {
	f, err := b.Prepare(ctx, s.pool, s.job)
	if err != nil {
		return backend.Memory{}, err
	}
	defer f.Close()
	err = f.Render(ctx, work)
	return f.Memory(), err
}

// wantAsOnCPU checks a finished task. Both take the same paths, but for the few that rounding turns aside.
func (s shot) wantAsOnCPU(t *testing.T, got *backend.Task) {
	t.Helper()
	s.scene.Deform()
	want, differing, lit := s.task(got.Samples), 0, 0
	haltest.Must(s.render(t.Context(), cpu.New(1), want))
	for i, p := range want.Film.Pixels.Slice() {
		if gap := p.Mean.Sub(got.Film.Pixels.At(uint32(i)).Mean); !(gap.Dot(gap) < 1e-4) {
			differing++
		}
		if p.Mean.XYZ().Greatest() > 0.1 {
			lit++
		}
	}
	if total := int(want.Film.Pixels.Len()); differing > total/100 || lit < total/2 {
		t.Errorf("%d of %d pixels differ from the CPU's, and %d are lit", differing, total, lit)
	}
}

// watcher always wants to look.
type watcher func() error

func (watcher) Due() bool      { return true }
func (w watcher) Watch() error { return w() }
