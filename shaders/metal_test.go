package shaders

import (
	"bytes"
	"os/exec"
	"testing"

	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// MoltenVK translates a module with SPIRV-Cross, and has no ray queries.
func TestWalkTranslatesToMetal(t *testing.T) {
	if bytes.Contains(Walk(), []byte("SPV_KHR_ray")) || !bytes.Contains(Render(), []byte("SPV_KHR_ray")) {
		t.Error("only the ray-query module may name a ray-tracing extension")
	}
	if _, err := exec.LookPath("spirv-cross"); err != nil {
		testenv.Missing(t, err.Error())
	}
	output, err := exec.CommandContext(t.Context(), "spirv-cross", "--msl", "--msl-version", "20300", "generated/walk.spv").CombinedOutput()
	if err != nil || !bytes.Contains(output, []byte("kernel void main0(")) {
		t.Errorf("spirv-cross: %v\n%.500s", err, output)
	}
}
