package gpu

import (
	"image"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/gpu/internal/prune"
	"github.com/metatron-render/metatron/internal/base/spirv"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
	"github.com/metatron-render/metatron/scene"
	"github.com/metatron-render/metatron/shaders"
)

// functionNamed returns the ID of a function in a module that still has its names.
func functionNamed(t *testing.T, module *spirv.Module, name string) uint32 {
	t.Helper()
	for _, in := range module.Code {
		if in.Op == spirv.OpName && strings.HasPrefix(in.Text(1), name+"(") {
			return in.Operands[0]
		}
	}
	t.Fatalf("there is no function %s", name)
	return 0
}

// inlinedCopies returns how often a function stands in a module once every call has been inlined.
func inlinedCopies(module *spirv.Module, function uint32) int {
	callees := map[uint32][]uint32{}
	var entry, current uint32
	for _, in := range module.Code {
		switch in.Op {
		case spirv.OpEntryPoint:
			entry = in.Operands[1]
		case spirv.OpFunction:
			current = in.Operands[1]
		case spirv.OpFunctionCall:
			callees[current] = append(callees[current], in.Operands[2])
		}
	}
	var within func(id uint32) int
	within = func(id uint32) (copies int) {
		if id == function {
			return 1
		}
		for _, callee := range callees[id] {
			copies += within(callee)
		}
		return copies
	}
	return within(entry)
}

func TestTheTextureLookUpHasOneCallSiteUnlessAMaterialNeedsMore(t *testing.T) {
	lookUp := functionNamed(t, haltest.Must(spirv.Decode(shaders.Render())), "texture_Texture_At")
	b := g.New()
	texture := b.Texture(image.NewGray(image.Rect(0, 0, 2, 2)))
	textured := g.Plastic(1, 1, 1, 0.5).With(g.PBR(g.Object{"baseColorTexture": texture, "metallicRoughnessTexture": texture}),
		g.Object{"normalTexture": texture})
	thinGlass := g.Extension("KHR_materials_transmission", g.Object{"transmissionFactor": 1})
	b.Place(g.Quad(), b.Material(textured))
	b.Place(g.Quad(), b.Material(g.Glow(1, 1, 1)), g.Translate(3, 0, 0))
	b.Place(g.Quad(), b.Material(g.Plastic(1, 1, 1, 0), thinGlass, g.Object{"alphaMode": "BLEND"}), g.Translate(6, 0, 0))

	for i, c := range []struct { // each row adds its material to those before it
		name     string
		material g.Object
		want     int
	}{
		{"a textured surface, a lamp and blended glass", textured, 1},
		{"a textured sheet, for shadow rays", textured.With(thinGlass), 2},
		{"an alpha map, for both kinds of ray", textured.With(g.Object{"alphaMode": "MASK"}), 4},
		{"a textured emitter, for hits and light samples", g.Glow(1, 1, 1).With(g.Object{"emissiveTexture": texture}), 6},
	} {
		b.Place(g.Quad(), b.Material(c.material), g.Translate(0, 3*float64(i+1), 0))
		file := filepath.Join(t.TempDir(), "scene.glb")
		if err := b.Save(file); err != nil {
			t.Fatal(err)
		}
		s := shoot(t, haltest.Must(new(scene.Loader).Load(t.Context(), file, scene.Options{})), 16)
		pruned := haltest.Must(prune.Calls(shaders.Render(), variant{features: s.job.Features}.constants()))
		if got := inlinedCopies(haltest.Must(spirv.Decode(pruned)), lookUp); got != c.want {
			t.Errorf("with %s there are %d call sites, want %d", c.name, got, c.want)
		}
	}
}
