package gpu

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/tools/testenv"
	"github.com/metatron-render/metatron/scene"
)

// RADV, Mesa's driver for AMD's GPUs, runs on a DRM shim that stands in for the hardware. It compiles and records
// everything, and executes nothing. The shim must be preloaded, so the tests start a process of their own.

// chipVariable names the chip that the shim poses as.
const chipVariable = "AMDGPU_GPU_ID"

// budget is the most that a kernel may take: the registers and spills of any stage, and the instructions of all.
type budget struct{ registers, spilled, instructions float64 }

// everything is all the features but the search through glass, which is a kernel's size by itself.
const everything = (feature.Guides<<1 - 1) &^ feature.Caustics

// kernelBudgets are by chip. Compiling takes seconds, so the second chip has only the smallest and the largest plain scene.
var kernelBudgets = map[string][]struct {
	scene string
	more  feature.Set
	walk  bool // whether it is the kernel of vulkan-bvh
	most  budget
}{
	"navi21": {
		{"showcase.glb", 0, false, budget{144, 0, 9_500}},
		{"showcase.glb", feature.Learning, false, budget{192, 0, 11_000}},
		{"cloud.gltf", 0, true, budget{256, 0, 15_000}},
		{"materials.glb", 0, false, budget{256, 0, 22_000}},
		{"materials.glb", 0, true, budget{256, 0, 25_000}},
		{"materials.glb", everything, false, budget{256, 200, 60_000}},
		{"gem.glb", feature.Caustics | feature.PunctualLights, false, budget{256, 100, 30_000}},
		{"gem.glb", feature.Guides | feature.Learning, false, budget{256, 0, 14_000}}, // the most that stays in one piece
	},
	"navi31": {
		{"showcase.glb", 0, false, budget{144, 0, 10_500}},
		{"materials.glb", 0, false, budget{256, 0, 24_000}},
	},
}

func TestKernelsKeepTheirBudgetsOnRADV(t *testing.T) {
	if testing.Short() {
		t.Skip("it does not depend on lavapipe")
	}
	chip := os.Getenv(chipVariable)
	if chip == "" {
		for chip := range kernelBudgets {
			runOnShim(t, chip)
		}
		return
	}
	for _, c := range kernelBudgets[chip] {
		t.Run(fmt.Sprintf("%s with %#x, walk %v", c.scene, c.more, c.walk), func(t *testing.T) {
			s := shoot(t, haltest.Must(new(scene.Loader).Load(t.Context(), filepath.Join("..", "testdata", c.scene), scene.Options{})), 16)
			s.job.Features |= c.more
			s.wantWithin(t, c.most, c.walk)
		})
	}
}

// runOnShim runs the calling test again, with RADV as the only driver.
func runOnShim(t *testing.T, chip string) {
	shims := haltest.Must(filepath.Glob("/usr/lib/*/libamdgpu_noop_drm_shim.so"))
	drivers := haltest.Must(filepath.Glob("/usr/share/vulkan/icd.d/radeon_icd*.json"))
	if len(shims) == 0 || len(drivers) == 0 {
		testenv.Missing(t, "RADV or Mesa's DRM shim is not installed")
	}
	child := exec.CommandContext(t.Context(), haltest.Must(os.Executable()), "-test.v", "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), chipVariable+"="+chip, "LD_PRELOAD="+shims[0], "VK_DRIVER_FILES="+strings.Join(drivers, ":"),
		"MESA_SHADER_CACHE_DISABLE=true", "METATRON_REQUIRE_VULKAN=1")
	output, err := child.CombinedOutput()
	if t.Logf("%s:\n%s", chip, output); err != nil || !strings.Contains(string(output), "VGPRs") {
		t.Errorf("on %s: %v", chip, err)
	}
}

// wantWithin records a whole render under the validation layer, and checks what the compiler says of its kernel.
func (s shot) wantWithin(t *testing.T, most budget, walk bool) {
	options := haltest.Options(t)
	options.Statistics, options.HideRayQuery = true, walk
	device := haltest.DeviceWith(t, options)
	var rays tracer = &rayQuery{queue: device.Async}
	if walk {
		rays = &walker{device: device, threads: 1}
	}
	b := newBackend(device, rays)
	defer b.Close()
	f := haltest.Must(b.prepare(t.Context(), s.pool, s.job))
	defer f.Close()
	if err := f.Render(t.Context(), s.task(1)); !errors.Is(err, errNotRun) {
		t.Errorf("a device that ran nothing gives the error %v", err)
	}

	compiled := f.Compilation()
	if compiled == nil {
		t.Fatal("the driver reports nothing")
	}
	stages, got := compiled.Stages, budget{}
	if stages == nil {
		stages = map[string]map[string]float64{"in one piece": compiled.Figures}
	}
	for stage, figures := range stages {
		t.Logf("%s: %g VGPRs, %g spilled, %g instructions", stage, figures["VGPRs"], figures["Spilled VGPRs"], figures["Instructions"])
		got = budget{max(got.registers, figures["VGPRs"]), max(got.spilled, figures["Spilled VGPRs"]), got.instructions + figures["Instructions"]}
	}
	if got.registers == 0 || got.registers > most.registers || got.spilled > most.spilled || got.instructions > most.instructions {
		t.Errorf("got %+v, want at most %+v", got, most)
	}
}
