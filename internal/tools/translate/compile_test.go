package translate_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/metatron-render/metatron/internal/base/spirv"
	"github.com/metatron-render/metatron/internal/tools/testenv"
	"github.com/metatron-render/metatron/internal/tools/translate"
	"github.com/metatron-render/metatron/internal/tools/translate/specimen"
)

const preamble = `#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
`

// compile builds a compute shader around the output, and validates it if spirv-val is there.
func compile(t *testing.T, out *translate.Output, handWritten, entry string) []byte {
	t.Helper()
	testenv.Tool(t, "glslangValidator")
	dir := t.TempDir()
	source, binary := filepath.Join(dir, "shader.comp"), filepath.Join(dir, "shader.spv")
	text := strings.Join([]string{preamble, out.Types, handWritten, out.Functions, entry}, "\n")
	if err := os.WriteFile(source, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	if log, err := exec.Command("glslangValidator", "--target-env", "vulkan1.2", "-o", binary, source).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s\n%s", err, log, text)
	}
	if log, err := exec.Command(testenv.Tool(t, "spirv-val"), "--target-env", "vulkan1.2", "--scalar-block-layout", binary).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	module, err := os.ReadFile(binary)
	if err != nil {
		t.Fatal(err)
	}
	return module
}

func TestExampleCompiles(t *testing.T) {
	compile(t, mustTranslate(t, exampleRoots...), `
		struct Query { uint mask; };
		void occluded(inout Query q, vec3 from, vec3 to, out bool blocked, out example_Hit hit) {
			blocked = from == to;
			hit.Distance = 0.0;
		}`, `
		layout(push_constant, scalar) uniform Arguments { example_Scene_ptr scene; example_Lamp_ptr lamp; };
		void main() {
			Query q = Query(example_Unused);
			lamp.v.Colour.x = example_Scene_Gather(scene, q, vec3(0.0)).x;
			example_Lamp local;
			example_Lamp_Dim(local);
			example_Lamp_Dim(lamp);
		}`)
}

func TestSpecimenCompilesWithItsLayouts(t *testing.T) {
	out := mustTranslate(t, "specimen.Run", "specimen.Walk")

	// An array of each struct makes the compiler tell its size, as the stride.
	var probes strings.Builder
	for _, layout := range out.Layouts {
		fmt.Fprintf(&probes, "%s probe_%[1]s[2];\n", layout.Name)
	}
	structs, err := spirv.Structs(compile(t, out, "", `
		layout(buffer_reference, scalar) buffer Probes {`+probes.String()+`};
		layout(push_constant, scalar) uniform Arguments { res_Buf_uint words; specimen_Graph_ptr graph; Probes probes; };
		void main() {
			specimen_Run(words, words, 0u);
			specimen_Walk(graph, uint(uint64_t(probes)));
		}`))
	if err != nil {
		t.Fatal(err)
	}
	find := func(name string) []spirv.Member {
		i := slices.IndexFunc(structs, func(s spirv.Struct) bool { return s.Name == name })
		if i < 0 {
			t.Fatalf("the module has no struct %s", name)
		}
		return structs[i].Members
	}

	for i, want := range out.Layouts {
		got := translate.Layout{Name: want.Name, Align: want.Align, Size: find("Probes")[i].ArrayStride}
		for _, m := range find(want.Name) {
			got.Fields = append(got.Fields, translate.Field{Name: m.Name, Offset: m.Offset})
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("-Layouts +SPIR-V:\n%s", diff)
		}
	}
}

func TestLayoutsAreTheGoCompilers(t *testing.T) {
	layouts := mustTranslate(t, "specimen.Walk").Layouts
	for _, typ := range []reflect.Type{reflect.TypeFor[specimen.Node](), reflect.TypeFor[specimen.Leaf](), reflect.TypeFor[specimen.Graph]()} {
		i := slices.IndexFunc(layouts, func(l translate.Layout) bool {
			return strings.TrimSuffix(l.Name, "_stored") == "specimen_"+typ.Name()
		})
		if i < 0 {
			t.Fatalf("no layout for %v", typ)
		}
		if layouts[i].Size != int(typ.Size()) || layouts[i].Align != typ.Align() {
			t.Errorf("%v has %d bytes aligned to %d, not %d aligned to %d", typ, typ.Size(), typ.Align(), layouts[i].Size, layouts[i].Align)
		}
		for field := range typ.Fields() {
			if field.Name != "_" && !slices.Contains(layouts[i].Fields, translate.Field{Name: field.Name, Offset: int(field.Offset)}) {
				t.Errorf("%v.%s is at byte %d, unlike in %v", typ, field.Name, field.Offset, layouts[i].Fields)
			}
		}
	}
}
