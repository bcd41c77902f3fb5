package prune

import (
	"bytes"
	"os/exec"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/base/spirv"
	"github.com/metatron-render/metatron/internal/tools/testenv"
	"github.com/metatron-render/metatron/shaders"
)

func prune(t *testing.T, module []byte, constants map[uint32]uint32) []byte {
	t.Helper()
	pruned, err := Calls(module, constants)
	if err != nil {
		t.Fatal(err)
	}
	return pruned
}

func countCalls(t *testing.T, data []byte) (calls int) {
	t.Helper()
	module, err := spirv.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	for _, in := range module.Code {
		if in.Op == spirv.OpFunctionCall {
			calls++
		}
	}
	return calls
}

func TestOnlyCallsThatCannotRunAreRemoved(t *testing.T) {
	const common = `#version 460
		layout(constant_id = 3) const uint bits = 0xffu;
		layout(binding = 0) buffer Data { uint x; };
		#define has(bit) ((bits & bit) != 0u)
		void act() { x++; }
		uint get() { return x; }
		bool first() { return has(1u) && x > 0u; }
		bool second() { return has(2u) && x > 0u; }
		bool either() { if (x > 0u) return has(1u); return has(2u); }
		void main() {`
	for body, want := range map[string]int{
		"if (has(1u)) act();":                                            1,
		"if (true) x = get(); else act();":                               1,
		"if (!true && x > 0u) act();":                                    0,
		"if (has(2u)) act();":                                            0,
		"if (has(2u)) x = get(); else act();":                            1,
		"if (!has(2u)) return; act();":                                   0,
		"if (x > 0u || has(2u)) act();":                                  1,
		"if (x > 0u || !has(2u)) return; act();":                         0,
		"if (x > 0u && has(2u)) act();":                                  0,
		"if (x > 0u && has(1u)) act(); else act();":                      2,
		"if (((bits & 2u) | (bits & 4u)) != 0u) act();":                  0,
		"if (((bits & 2u) | (bits & 1u)) != 0u) act();":                  1,
		"if (first()) act(); else act();":                                3,
		"if (second()) act();":                                           1,
		"if (either()) act(); else act();":                               3,
		"for (; x < 9u; act()) if (has(2u)) act();":                      1,
		"switch (x) { case 1u: act(); break; default: x = 2u * get(); }": 2,
	} {
		module := prune(t, haltest.Compile(t, common+body+"}"), map[uint32]uint32{3: 1})
		if got := countCalls(t, module); got != want {
			t.Errorf("%s keeps %d calls, want %d", body, got, want)
		}
	}
}

func TestFunctionsThatAreNoLongerCalledAreRemoved(t *testing.T) {
	source := haltest.Compile(t, `#version 460
		layout(constant_id = 0) const uint bits = 0u;
		layout(binding = 0) buffer Data { uint x; };
		void inner() { x++; }
		void outer() { inner(); }
		void main() { if (bits != 0u) outer(); }`)
	for bits, want := range []int{0, 2} {
		if got := countCalls(t, prune(t, source, map[uint32]uint32{0: uint32(bits)})); got != want {
			t.Errorf("with the constant %d, %d calls are left, want %d", bits, got, want)
		}
	}
}

func TestPrunedKernelsAreValid(t *testing.T) {
	for _, module := range [][]byte{shaders.Render(), shaders.Walk()} {
		for _, features := range []uint32{0, 0x55555555, 0xaaaaaaaa} {
			pruned := prune(t, module, map[uint32]uint32{0: features, 1: features})
			if countCalls(t, pruned) >= countCalls(t, module) {
				t.Errorf("features %#x remove nothing", features)
			}
			validator := exec.CommandContext(t.Context(), testenv.Tool(t, "spirv-val"), "--target-env", "vulkan1.2", "--scalar-block-layout", "-")
			validator.Stdin = bytes.NewReader(pruned)
			if log, err := validator.CombinedOutput(); err != nil {
				t.Errorf("features %#x: %v\n%s", features, err, log)
			}
		}
	}
}

// Mesa fails to compile an access chain into an undefined pointer, although it is valid.
func TestNoPointerBecomesUndefined(t *testing.T) {
	module, err := spirv.Decode(prune(t, shaders.Render(), map[uint32]uint32{0: 0, 1: 0}))
	if err != nil {
		t.Fatal(err)
	}
	pointers := map[uint32]bool{}
	for _, in := range module.Code {
		if in.Op == spirv.OpTypePointer {
			pointers[in.Operands[0]] = true
		}
		if in.Op == spirv.OpUndef && pointers[in.Operands[0]] {
			t.Fatalf("the pointer %%%d is undefined", in.Operands[1])
		}
	}
}
