package scene

import (
	"image"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

func TestValidFilesGetNotesAndNoWarnings(t *testing.T) {
	declares := func(list, extension string) func(b *g.Builder) {
		return func(b *g.Builder) { b.Root[list] = []string{extension} }
	}
	for want, build := range map[string]func(b *g.Builder){
		"normals are missing": func(b *g.Builder) { b.Place(g.Quad().WithoutNormals(), g.NoMaterial) },
		"tangents are missing": func(b *g.Builder) {
			b.Place(g.Quad(), b.Material(g.Object{"normalTexture": b.Texture(image.NewGray(image.Rect(0, 0, 1, 1)))}))
		},
		"triangles that have no area": func(b *g.Builder) {
			shape := g.Quad()
			shape.Positions[3] = shape.Positions[0]
			b.Place(shape, g.NoMaterial)
		},
		"so they are unlit": func(b *g.Builder) {
			b.Node(g.Object{"mesh": b.Mesh(g.Shape{Positions: []vec.Vec3{{}}}, g.NoMaterial, g.Object{"mode": 0})})
		},
		"no default scene":                       func(b *g.Builder) { b.Root["scene"] = nil },
		`"KHR_node_selectability" cannot change`: declares("extensionsRequired", "KHR_node_selectability"),
		`"MSFT_texture_dds" cannot change`:       declares("extensionsUsed", "MSFT_texture_dds"),
	} {
		b := g.New()
		b.Place(g.Cube(), g.NoMaterial)
		build(b)
		if _, warnings, err := load(t, b); warnings != nil || err != nil {
			t.Errorf("%s: warnings %q, error %v", want, warnings, err)
		}
		info, err := Describe(saved(t, b), Options{})
		if err != nil || len(info.Notes) != 1 || !strings.Contains(info.Notes[0], want) || len(info.Unsupported) > 0 || !info.Renderable {
			t.Errorf("%s: got %+v, %v", want, info, err)
		}
	}
}

func TestFaultsOfExtensionsAreNamed(t *testing.T) {
	ies := func(profile g.Object) func(b *g.Builder) {
		return func(b *g.Builder) {
			b.Root = g.Extension("EXT_lights_ies", g.Object{"lights": []g.Object{profile}})
			b.Node(g.Extension("EXT_lights_ies", g.Object{"light": 0}))
		}
	}
	group := func(primitives []int, mode int) func(b *g.Builder) {
		return func(b *g.Builder) {
			groups := g.Object{"primitiveGroups": []g.Object{{"primitives": primitives, "indices": b.Accessor([]uint8{0})}}}
			first := b.Primitive(g.Quad(), g.NoMaterial).With(g.Object{"mode": mode})
			b.Node(g.Object{"mesh": b.Add("meshes", g.Object{"primitives": []g.Object{first, first.With(g.Object{"mode": 6})}}, g.Extension("EXT_mesh_primitive_restart", groups))})
		}
	}
	for want, build := range map[string]func(b *g.Builder){
		"EXT_lights_ies.lights[0]: not an IES LM-63 file":       ies(g.Object{"uri": "data:,hello"}),
		`lamp.ies": no such file`:                               ies(g.Object{"uri": "lamp.ies"}),
		"EXT_lights_ies.lights[0]: negative candela":            ies(g.Object{"uri": "data:,TILT=NONE 1 1 1 2 1 1 1 0 0 0 1 1 0 0 90 0 5 -1"}),
		"index 3 is past 0 light profiles":                      func(b *g.Builder) { b.Node(g.Extension("EXT_lights_ies", g.Object{"light": 3})) },
		"restart is ignored: primitive 2 does not exist":        group([]int{0, 2}, 5),
		"restart is ignored: primitive 1 differs":               group([]int{0, 1}, 5),
		"restart is ignored: primitive 0 is not an indexed":     group([]int{0}, 4),
		`extensionsRequired: "MSFT_texture_dds" is not support`: func(b *g.Builder) { b.Root["extensionsRequired"] = []string{"MSFT_texture_dds"} },
		"lights[0]: face 0 is 2x1": func(b *g.Builder) {
			b.Texture(image.NewGray(image.Rect(0, 0, 2, 1)))
			b.Root = g.Extension("EXT_lights_image_based", g.Object{"lights": []g.Object{{"specularImages": [][6]int{{}}}}})
			b.Root["scenes"] = []g.Object{g.Extension("EXT_lights_image_based", g.Object{"light": 0})}
		},
	} {
		b := g.New()
		b.Place(g.Cube(), g.NoMaterial)
		build(b)
		var got string
		if s, err := new(Loader).Load(t.Context(), saved(t, b), Options{}); err != nil {
			got = err.Error()
		} else {
			got = strings.Join(s.Warnings(), "\n")
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
