package scene

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/internal/kernel/feature"
)

// load saves and loads a scene, and returns its warnings without the file's name.
func load(t *testing.T, b *g.Builder) (s *Scene, warnings []string, err error) {
	t.Helper()
	file := saved(t, b)
	if s, err = new(Loader).Load(t.Context(), file, Options{Environment: "none", Animated: b.Root[play] != nil}); err == nil {
		for _, message := range s.Warnings() {
			warnings = append(warnings, strings.TrimPrefix(message, file+": "))
		}
	}
	if err != nil && !strings.HasPrefix(err.Error(), file+": ") {
		t.Errorf("the error does not begin with the file: %v", err)
	}
	return s, warnings, err
}

func mustLoad(t *testing.T, b *g.Builder) *Scene {
	t.Helper()
	s, _, err := load(t, b)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestMeshUsedTwiceIsInstancedAndOnlyUsedFeaturesAreOn(t *testing.T) {
	b := g.New()
	b.Material(g.Glow(1, 1, 1))
	mesh := g.Object{"mesh": b.Mesh(g.Cube(), b.Material(g.Matte(1, 1, 1)))}
	b.Child(b.Node(mesh, g.Translate(1, 0, 0), g.Scale(2, 2, 2)), mesh, g.Translate(0, 3, 0))
	root := mustLoad(t, b).root
	if root.World.Meshes.Len() != 1 || root.World.Instances.Len() != 2 || root.Features != feature.Set(0) {
		t.Fatalf("%d meshes, %d instances, features %b", root.World.Meshes.Len(), root.World.Instances.Len(), root.Features)
	}
	if got := root.World.Instances.At(1).ToWorld.Translation(); got != vec.V3(1, 6, 0) {
		t.Errorf("the child is at %v", got)
	}
}

func TestEachKindOfRepairWarnsOnce(t *testing.T) {
	b := g.New()
	broken := g.Quad()
	broken.Positions[3].X = float32(math.Inf(1))
	b.Place(broken, g.NoMaterial)
	b.Place(broken, g.NoMaterial, g.Extension("VENDOR_thing", g.Object{}))
	_, got, err := load(t, b)
	want := []string{
		`not supported, and ignored: extension "VENDOR_thing"`,
		"meshes[0].primitives[0] and 1 more: triangles that are not finite are left out",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for want, build := range map[string]func(b *g.Builder){
		`extensionsRequired: "VENDOR_thing"`: func(b *g.Builder) { b.Root = g.Object{"extensionsRequired": []string{"VENDOR_thing"}} },
		"meshes[0].primitives[0]: index 90 is past 4 vertices": func(b *g.Builder) {
			shape := g.Quad()
			shape.Indices[2] = 90
			b.Place(shape, g.NoMaterial)
		},
		"images[0]: GIF images are not supported": func(b *g.Builder) {
			texture := b.Add("textures", g.Object{"source": b.Add("images", g.Object{"bufferView": b.View([]byte("GIF89a.."))})})
			b.Place(g.Quad(), b.Material(g.PBR(g.Object{"baseColorTexture": g.Object{"index": texture}})))
		},
		"skins[0]: inverseBindMatrices has 4 of type VEC3": func(b *g.Builder) {
			skinned(b, 0, g.Object{"inverseBindMatrices": b.Accessor(g.Quad().Positions)})
		},
		"meshes[0].primitives[0]: JOINTS_0: joint 7 is past the skin's 1": func(b *g.Builder) { skinned(b, 7, nil) },
		"targets[0]: POSITION has 1 elements": func(b *g.Builder) {
			short := g.Object{"targets": []g.Object{{"POSITION": b.Accessor([]vec.Vec3{{}})}}}
			b.Node(g.Object{"mesh": b.Mesh(g.Quad(), g.NoMaterial, short), "weights": []float64{1}})
		},
		"animations[0].channels[0]: its key times go backwards": func(b *g.Builder) { animated(b, []float32{1, 0}, make([]vec.Vec3, 2)) },
		"animations[0].channels[0]: it takes 3 numbers, not 2":  func(b *g.Builder) { animated(b, []float32{0, 1}, make([]vec.Vec2, 2)) },
		"EXT_mesh_gpu_instancing: SCALE has 3 numbers for 2": func(b *g.Builder) {
			copies := g.Object{"TRANSLATION": b.Accessor(make([]vec.Vec3, 2)), "SCALE": b.Accessor(make([]vec.Vec3, 1))}
			b.Place(g.Quad(), g.NoMaterial, g.Extension("EXT_mesh_gpu_instancing", g.Object{"attributes": copies}))
		},
		"20000000 instances are past the limit": func(b *g.Builder) {
			copies := g.Object{"attributes": g.Object{"TRANSLATION": b.Accessor(make([]vec.Vec3, 10000))}}
			mesh := g.Object{"mesh": b.Mesh(g.Quad(), g.NoMaterial)}
			for range 2000 {
				b.Node(mesh, g.Extension("EXT_mesh_gpu_instancing", copies))
			}
		},
		"METATRON_materials_medium: scattering must be from 0": withMaterial("METATRON_materials_medium", g.Object{"scattering": []int{1, -1, 1}}),
		"METATRON_materials_medium.version: 2 is unknown":      withMaterial("METATRON_materials_medium", g.Object{"version": 2}),
		"materials[0]: METATRON_materials_medium.density: ":    withMaterial("METATRON_materials_medium", g.Object{"density": g.Object{"uri": "data:;base64,AAAA"}}),
		"spectra.emission: it needs exactly one of":            withMaterial(spectraExtension, g.Object{"emission": g.Object{}}),
		"spectra.conductor.metal: ":                            withMaterial(spectraExtension, g.Object{"conductor": g.Object{"metal": "mithril"}}),
		"spectra.reflectance: 80 at 400 nm is not from 0 to 1": withMaterial(spectraExtension, g.Object{"reflectance": g.Object{"wavelengths": []int{400, 700}, "values": []int{80, 9}}}),
		"spectra.sellmeier: b[1] = 1 and c[1] = 0.3":           withMaterial(spectraExtension, g.Object{"sellmeier": g.Object{"b": []int{1, 1, 1}, "c": []float64{0, 0.3, 0}}}),
		"nodes[0]: its transform reaches past":                 func(b *g.Builder) { b.Place(g.Quad(), g.NoMaterial, g.Translate(1e30, 0, 0)) },
	} {
		b := g.New()
		build(b)
		if _, _, err := load(t, b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCameraIsFoundByNameOrIndexAndKeepsItsHeight(t *testing.T) {
	b := g.New()
	b.Perspective(90, g.Translate(1, 0, 0), g.Scale(3, 3, 3))
	b.Orthographic(2, g.Translate(2, 0, 0), g.Name("plan"))
	s := mustLoad(t, b)
	for name, want := range map[string]float32{"": 1, "0": 1, "1": 2, "plan": 2} {
		c, err := s.Camera(t.Context(), View{Camera: name, Aspect: 3})
		if err != nil || c.Position.X != want || !(math.Abs(float64(c.Half.Y-want)) <= 1e-6) || !(math.Abs(float64(c.Half.X-3*want)) <= 1e-6) || c.Frame.Z != vec.V3(0, 0, 1) {
			t.Errorf("camera %q is %+v, %v", name, c, err)
		}
	}
	if _, err := s.Camera(t.Context(), View{Camera: "side"}); err == nil || !strings.Contains(err.Error(), `1 "plan"`) {
		t.Errorf("an unknown camera gives %v", err)
	}
	down, err := s.Camera(t.Context(), View{From: &[3]float64{0, 5, 0}, At: &[3]float64{}})
	if err != nil || down.Frame.X != vec.V3(1, 0, 0) {
		t.Errorf("looking straight down gives %+v, %v", down, err)
	}
}

// play is a key of a test's document that has load play its animation.
const play = "extras"

func animated(b *g.Builder, times []float32, values any) {
	b.Root = g.Object{play: true}
	b.Add("animations", g.Object{
		"channels": []g.Object{{"sampler": 0, "target": g.Object{"node": b.Place(g.Quad(), g.NoMaterial), "path": "translation"}}},
		"samplers": []g.Object{{"input": b.Accessor(times), "output": b.Accessor(values)}},
	})
}

func skinned(b *g.Builder, joint uint8, skin g.Object) {
	attributes := g.Object{
		"JOINTS_0":  b.Accessor(slices.Repeat([]uint8{joint}, 16), g.Object{"type": "VEC4", "count": 4}),
		"WEIGHTS_0": b.Accessor(slices.Repeat([]vec.Vec4{{X: 1}}, 4)),
	}
	b.Node(g.Object{
		"mesh": b.Mesh(g.Quad(), g.NoMaterial, g.Object{"attributes": attributes}),
		"skin": b.Add("skins", skin, g.Object{"joints": []int{b.Node()}}),
	})
}

func TestSloppyAttributesAreRepairedWithAWarning(t *testing.T) {
	nan := float32(math.NaN())
	for want, spoil := range map[string]func(b *g.Builder, s *g.Shape){
		"normals that are zero":       func(_ *g.Builder, s *g.Shape) { s.Normals[0], s.Normals[2].Y = vec.Vec3{}, nan },
		"tangents that are zero":      func(_ *g.Builder, s *g.Shape) { s.Tangents[0] = vec.Vec4{} },
		"are not finite are left out": func(_ *g.Builder, s *g.Shape) { s.Positions[3].X = nan },
		"key times repeat":            func(b *g.Builder, _ *g.Shape) { animated(b, []float32{0, 0}, make([]vec.Vec3, 2)) },
	} {
		b, shape := g.New(), g.Quad()
		shape.Tangents = slices.Repeat([]vec.Vec4{{X: 1, W: 1}}, 4)
		spoil(b, &shape)
		b.Place(shape, b.Material(g.Object{"normalTexture": b.Texture(image.NewGray(image.Rect(0, 0, 1, 1)))}))
		s, warnings, err := load(t, b)
		if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Fatalf("got %q, %v; want %q", warnings, err, want)
		}
		world := &s.root.World
		p := world.Instances.At(world.Instances.Len() - 1).Mesh.In(world.Table).Primitives.At(0)
		if n, tangent := p.Normals.At(0).Vector(), p.Tangents.At(0).Vector().Extend(p.Tangents.At(0).Sign()); n != vec.V3(0, 0, 1) || tangent != vec.V4(1, 0, 0, 1) {
			t.Errorf("after %q the normal is %v and the tangent %v", want, n, tangent)
		}
	}
}

func withMaterial(extension string, fields g.Object) func(*g.Builder) {
	return func(b *g.Builder) { b.Place(g.Cube(), b.Material(g.Extension(extension, fields))) }
}
