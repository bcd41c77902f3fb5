// Package haltest gives tests a Vulkan device under validation, and a GLSL compiler.
// Where either is not installed, package testenv decides the test's fate.
package haltest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// Options returns options under which any validation message fails the test.
func Options(t testing.TB) hal.Options {
	return hal.Options{Validate: func(message string) { t.Errorf("Vulkan validation: %s", message) }}
}

// Device opens the first usable adapter with [Options], and closes it when the test ends. A resource
// that is still open then fails the test.
func Device(t testing.TB) *hal.Device {
	t.Helper()
	return DeviceWith(t, Options(t))
}

// DeviceWith is like [Device] with the given options. The adapter has ray queries unless they hide them.
func DeviceWith(t testing.TB, options hal.Options) *hal.Device {
	t.Helper()
	instance, err := hal.NewInstance(options)
	require(t, err)
	closeAtEnd(t, instance.Close)
	adapters, err := instance.Adapters()
	require(t, err)
	var reasons []string
	for _, adapter := range adapters {
		if err := adapter.NeedRayQuery(); err != nil && !options.HideRayQuery {
			reasons = append(reasons, err.Error())
			continue
		}
		device, err := adapter.Open()
		if !errors.Is(err, hal.ErrUnsupported) {
			require(t, err)
			closeAtEnd(t, device.Close)
			return device
		}
		reasons = append(reasons, err.Error())
	}
	testenv.Missing(t, strings.Join(reasons, "; "))
	return nil
}

func require(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, hal.ErrUnavailable) || errors.Is(err, hal.ErrNoValidation) {
		testenv.Missing(t, err.Error())
	} else if err != nil {
		t.Fatal(err)
	}
}

func closeAtEnd(t testing.TB, closer func() error) {
	t.Cleanup(func() {
		if err := closer(); err != nil {
			t.Error(err)
		}
	})
}

// Compile turns the GLSL of a compute shader into SPIR-V for Vulkan 1.2. Flags such as -I and -D go
// to glslangValidator.
func Compile(t testing.TB, glsl string, flags ...string) []byte {
	t.Helper()
	output := filepath.Join(t.TempDir(), "kernel.spv")
	args := append([]string{"--target-env", "vulkan1.2", "--stdin", "-S", "comp", "-o", output}, flags...)
	compiler := exec.CommandContext(t.Context(), testenv.Tool(t, "glslangValidator"), args...)
	compiler.Stdin = strings.NewReader(glsl)
	if log, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("glslangValidator: %v\n%s", err, log)
	}
	spirv, err := os.ReadFile(output)
	require(t, err)
	return spirv
}
