// Gen writes package vk's types, constants and command tables from the Vulkan registry, for the
// commands listed in wanted.go. It runs in the folder of package vk.
package main

import (
	"flag"
	"fmt"
	"os"
)

// defaultRegistry is where Debian's libvulkan-dev puts the registry.
const defaultRegistry = "/usr/share/vulkan/registry/vk.xml"

func main() {
	path := flag.String("registry", defaultRegistry, "the `vk.xml` to read")
	flag.Parse()
	if err := run(*path); err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(1)
	}
}

func run(path string) error {
	r, err := readRegistry(path)
	if err != nil {
		return err
	}
	files, err := generate(r, commands)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for name, source := range files {
		if err := os.WriteFile(name+".tmp", source, 0o644); err != nil {
			return err
		}
		if err := os.Rename(name+".tmp", name); err != nil {
			return err
		}
	}
	return nil
}
