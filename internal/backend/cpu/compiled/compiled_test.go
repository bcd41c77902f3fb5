//go:build !amd64.v3

// With GOAMD64=v3, Go fuses multiplications and additions, and so rounds otherwise.

package compiled_test

import (
	"bytes"
	"context"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/internal/backend"
	"github.com/metatron-render/metatron/internal/backend/cpu/compiled"
	"github.com/metatron-render/metatron/internal/backend/learn"
	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/tools/testscene"
	"github.com/metatron-render/metatron/scene"
)

const testdata = "../../../../testdata"

func needKernel(t *testing.T) {
	t.Helper()
	if compiled.Cloth() == nil {
		t.Skip("this processor or build has no compiled kernel")
	}
}

func TestPathsAreThoseOfTheGoKernel(t *testing.T) {
	needKernel(t)
	for file, environment := range map[string]string{
		"showcase.glb": "auto", "teapot.glb": "studio", "perfume.glb": "photo-studio", "materials.glb": "auto", "metals.glb": "auto",
		"gem.glb": "studio", "goblet.glb": "auto", "prism.glb": "auto", "cloud.gltf": "sky", "shore.glb": "sky",
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			s := testscene.Open(t, filepath.Join(testdata, file), scene.Options{Environment: environment, Sun: scene.Sun{Elevation: 30, Turbidity: 3}})
			wantSameFilms(t, s, s.Features)
			wantSameFilms(t, s, feature.Rare) // which asks for the full kernel
		})
	}
}

func TestAJobsOwnFeaturesAreThoseOfTheGoKernel(t *testing.T) {
	needKernel(t)
	b := g.New()
	b.Place(g.Sphere(8), b.Material(g.Plastic(0.8, 0.3, 0.1, 0.4)))
	b.Place(g.Quad(), b.Material(g.PBR(g.Object{"baseColorFactor": []float64{1, 1, 1, 0.4}}), g.Object{"alphaMode": "BLEND"}), g.Translate(0, 0.5, 1.2))
	s := testscene.Load(t, b, scene.Options{Environment: "studio"})
	job := s.Job
	job.SetGround(-1)
	job.Features, job.IndirectClamp = job.Features|feature.Guides|feature.IndirectClamp|feature.Learning, 2
	var err error
	if job.Guide, err = learn.Guide(t.Context(), s.Frame(), job, true, 1); err != nil || job.Guide.Empty() {
		t.Fatalf("nothing was learned: %v", err)
	}
	wantSameFilms(t, s, job.Features)
	wantSameFilms(t, s, feature.Rare)
}

func wantSameFilms(t *testing.T, s *testscene.Scene, features feature.Set) {
	t.Helper()
	const samples = 24
	want := backend.NewFilm(s.Job)
	for pixel := range want.Pixels.Len() {
		path.RenderAt(s.Job, s.Query, want, pixel, samples)
	}
	got := s.Stream(compiled.Kernel(features), samples)
	if !slices.ContainsFunc(want.Pixels.Slice(), func(p film.Pixel) bool { return p.Spread.X > 0 }) {
		t.Error("the image has no noise to compare")
	}
	if !bytes.Equal(res.Bytes(got.Pixels.Slice()), res.Bytes(want.Pixels.Slice())) || !slices.Equal(got.Guides.Slice(), want.Guides.Slice()) {
		t.Errorf("the kernel for the features %#x gives another film; is it stale?", features)
	}
}

// serialSolver runs a cloth kernel on one goroutine.
type serialSolver struct{ run compiled.RunCloth }

func (s *serialSolver) Advance(_ context.Context, w simulate.Work) ([]cloth.Particle, error) {
	tick := w.Tick.At(0)
	s.run(tick, cloth.Begin, 0, tick.Particles.Len(), 0)
	for step := range uint32(cloth.StepsInTick) {
		s.run(tick, cloth.Solve, 0, slices.Max(w.Colours), step)
		s.run(tick, cloth.Move, 0, tick.Particles.Len(), step)
	}
	return tick.Particles.Slice(), nil
}

func TestClothIsThatOfTheGoKernel(t *testing.T) {
	needKernel(t)
	b, file := g.New(), filepath.Join(t.TempDir(), "cloth.glb")
	b.Place(g.Grid(12, 12), g.NoMaterial, g.Rotate(vec.V3(1, 0, 0), -90), g.Translate(0, 0.4, 0),
		g.Extension("METATRON_cloth", g.Object{"pinned": []int{0}, "wind": []float64{1, 0, 2}}))
	b.Place(g.Cube(), g.NoMaterial, g.Scale(0.3, 0.3, 0.3))
	b.Animate(b.Place(g.Sphere(6), g.NoMaterial, g.Scale(0.2, 0.2, 0.2)), "translation", []float32{0, 1}, []vec.Vec3{{X: 0.7}, {X: 0.7, Y: 1}})
	if err := b.Save(file); err != nil {
		t.Fatal(err)
	}
	drape := func(run compiled.RunCloth) []vec.Vec3 {
		loaded, err := new(scene.Loader).Load(simulate.With(t.Context(), &serialSolver{run}), file, scene.Options{Animated: true, Time: 0.6})
		if err != nil {
			t.Fatal(err)
		}
		points, _ := testscene.MeshOf(loaded, 0)
		return points
	}
	if got, want := drape(compiled.Cloth()), drape(cloth.Run); !slices.Equal(got, want) || want[12].Y > 0.2 {
		t.Errorf("the shapes differ, or a corner has not fallen: %v and %v", got[12], want[12])
	}
}
