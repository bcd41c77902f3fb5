// Command gen translates the kernel to GLSL and compiles the shaders. It needs glslangValidator and
// spirv-val.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"

	"github.com/metatron-render/metatron/internal/base/spirv"
	"github.com/metatron-render/metatron/shaders/internal/rewrite"
	"github.com/metatron-render/metatron/shaders/internal/source"
)

func main() {
	log.SetFlags(0)
	if err := generate(); err != nil {
		log.Fatal(err)
	}
}

func generate() error {
	glsl, err := source.Translate()
	if err != nil {
		return err
	}
	for name, text := range map[string]string{"generated/types.glsl": glsl.Types, "generated/kernel.glsl": glsl.Functions} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			return err
		}
	}
	return errors.Join(
		compile("generated/render.spv", "render.comp"),
		compile("generated/render_stage.spv", "stage.comp"),
		// The rest must load on a device without ray queries.
		compile("generated/walk.spv", "-DWALK", "render.comp"),
		compile("generated/walk_stage.spv", "-DWALK", "stage.comp"),
		compile("generated/deform.spv", "-DWALK", "deform.comp"),
		compile("generated/cloth.spv", "-DWALK", "cloth.comp"),
		compile("generated/select.spv", "-DWALK", "select.comp"),
		compile("generated/review.spv", "-DWALK", "review.comp"),
	)
}

func compile(module string, args ...string) error {
	if err := run("glslangValidator", append([]string{"--target-env", "vulkan1.2", "-o", module}, args...)...); err != nil {
		return err
	}
	if err := improve(module); err != nil {
		return fmt.Errorf("%s: %w", module, err)
	}
	return run("spirv-val", "--target-env", "vulkan1.2", "--scalar-block-layout", module)
}

func improve(file string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	module, err := spirv.Decode(data)
	if err != nil {
		return err
	}
	rewrite.PassByReference(module)
	rewrite.MarkReadOnly(module)
	return os.WriteFile(file, module.Encode(), 0o666)
}

func run(tool string, args ...string) error {
	if output, err := exec.Command(tool, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", tool, err, output)
	}
	return nil
}
