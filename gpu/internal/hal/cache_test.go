package hal_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
	"github.com/metatron-render/metatron/gpu/internal/haltest"
	"github.com/metatron-render/metatron/gpu/internal/vk"
)

func TestPipelineCacheIsKeptAndItsDamageIsHarmless(t *testing.T) {
	folder, spirv := filepath.Join(t.TempDir(), "new"), haltest.Compile(t, "#version 460\nvoid main() {}")
	// compile returns how many bytes of an earlier cache the driver was given.
	compile := func(folder string) (given uintptr) {
		options := haltest.Options(t)
		options.CacheFolder = folder
		options.Intercept = haltest.Around(func(name string, args []any, call func() any) any {
			if name == "vkCreatePipelineCache" {
				given = args[1].(*vk.PipelineCacheCreateInfo).InitialDataSize
			}
			return call()
		})
		haltest.Must(haltest.DeviceWith(t, options).NewPipeline(hal.Kernel{SPIRV: spirv})).Close()
		return given
	}
	if first, second := compile(folder), compile(folder); first != 0 || second == 0 {
		t.Fatalf("the first run read %d bytes and the second %d", first, second)
	}
	file := filepath.Join(folder, haltest.Must(os.ReadDir(folder))[0].Name())
	sound := haltest.Must(os.ReadFile(file))
	flipped := slices.Clone(sound)
	flipped[len(flipped)-1] ^= 1
	for name, damaged := range map[string][]byte{
		"empty": nil, "cut in its header": sound[:40], "cut in its data": sound[:len(sound)-1], "with a flipped bit": flipped,
		"of another version": bytes.Replace(sound, []byte("cache 1"), []byte("cache 2"), 1),
	} {
		haltest.Check(t, os.WriteFile(file, damaged, 0o600))
		if given, mended := compile(folder), compile(folder); given != 0 || mended == 0 {
			t.Errorf("of a cache that is %s the driver got %d bytes, and %d the next time", name, given, mended)
		}
	}
	if given := compile(filepath.Join(file, "not a folder")); given != 0 {
		t.Errorf("%d bytes came from nowhere", given)
	}
}
