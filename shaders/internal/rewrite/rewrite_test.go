package rewrite

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/metatron-render/metatron/internal/base/spirv"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// rewritten compiles a shader, applies a pass, and checks that the result is valid.
func rewritten(t *testing.T, glsl string, pass func(*spirv.Module)) *spirv.Module {
	t.Helper()
	file := filepath.Join(t.TempDir(), "test.spv")
	compiler := exec.CommandContext(t.Context(), testenv.Tool(t, "glslangValidator"), "--target-env", "vulkan1.2", "--stdin", "-S", "comp", "-o", file)
	compiler.Stdin = strings.NewReader("#version 460\n#extension GL_EXT_buffer_reference : require\n" + glsl)
	if log, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	module, err := spirv.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	pass(module)
	validator := exec.CommandContext(t.Context(), testenv.Tool(t, "spirv-val"), "--target-env", "vulkan1.2", "-")
	validator.Stdin = bytes.NewReader(module.Encode())
	if log, err := validator.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	return module
}

func namesOf(m *spirv.Module) map[uint32]string {
	names := map[uint32]string{}
	for _, in := range m.Code {
		if in.Op == spirv.OpName {
			names[in.Operands[0]] = in.Text(1)
		}
	}
	return names
}

func TestOnlyWholeInoutArgumentsLoseTheirCopies(t *testing.T) {
	module := rewritten(t, `
		struct Pair { uint a, b; };
		uint f(inout uint x, uint y) { y++; return x += y; }
		void g(inout Pair passedOn, inout uint z) { z = f(passedOn.a, z); }
		void h(inout Pair outer, uint byValue) { g(outer, byValue); }
		void main() { Pair pair; uint n = 1u; n = f(n, n); h(pair, n); }`, PassByReference)
	var got []string
	names := namesOf(module)
	for _, in := range module.Code {
		if in.Op == spirv.OpFunctionCall {
			got = append(got, names[in.Operands[3]]+", "+names[in.Operands[4]])
		}
	}
	if diff := cmp.Diff([]string{"n, param", "pair, param", "param, param", "outer, byValue"}, got); diff != "" {
		t.Errorf("the arguments differ (-want +got):\n%s", diff)
	}
}

func TestOnlyBlocksThatCannotBeWrittenAreMarked(t *testing.T) {
	module := rewritten(t, `
		struct Inner { float x; };
		struct Outer { Inner inner; int n; };
		struct Around { Outer outer; };
		struct Other { float y; };
		layout(buffer_reference) buffer Stored { Outer v; };
		layout(buffer_reference) buffer Part { Inner v; };
		layout(buffer_reference) buffer Whole { Around v; };
		layout(buffer_reference) buffer Counted { uint v; };
		layout(buffer_reference) buffer Read { Other v; Stored next; };
		layout(push_constant) uniform Arguments { Part part; Whole whole; Counted counted; Read read; };
		void main() {
			read.next.v.inner.x = part.v.x + whole.v.outer.inner.x + read.v.y;
			atomicAdd(counted.v, 1u);
		}`, MarkReadOnly)
	var got []string
	names := namesOf(module)
	for _, in := range module.Code {
		if in.Op == spirv.OpMemberDecorate && in.Operands[2] == spirv.DecorationNonWritable {
			got = append(got, names[in.Operands[0]])
		}
	}
	if !slices.Equal(got, []string{"Read", "Read"}) {
		t.Errorf("the members that are read-only belong to %v, want both of Read's", got)
	}
}
