package suite

import (
	"os"
	"testing"
)

func TestACachedPassNeedsTheSameBuildAndTheSameContentInEachFile(t *testing.T) {
	cases, err := readSuite(t, `case = [{scene = "a.gltf"}]`)
	if err != nil {
		t.Fatal(err)
	}
	write := func(red, blue string) {
		for file, text := range map[string]string{"red.png": red, "blue.png": blue} {
			if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	holds := func(build, device string) bool {
		_, holds := (&Cache{folder: "cache", home: absolute("."), build: build, gpus: "none", sums: map[string]string{}}).lookup(cases[0], device)
		return holds
	}
	write("red", "blue")
	cache, err := OpenCache("cache", "suite.toml")
	if err == nil {
		err = cache.store(cases[0], "cpu", []string{"a.gltf", "red.png", "blue.png"}, nil)
	}
	if err != nil || !holds(cache.build, "cpu") {
		t.Fatalf("the pass was not kept: %v", err)
	}
	if holds("another", "cpu") || holds(cache.build, "vulkan") {
		t.Error("it holds for another build or device")
	}
	if write("blue", "red"); holds(cache.build, "cpu") {
		t.Error("it holds after two textures were swapped")
	}
	write("red", "blue")
	if err := os.WriteFile(cache.path(cases[0], "cpu"), []byte("{"), 0o666); err != nil || holds(cache.build, "cpu") {
		t.Errorf("a damaged entry holds, or %v", err)
	}
}
