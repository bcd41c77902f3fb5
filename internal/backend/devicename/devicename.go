// Package devicename parses the names of devices, such as "cpu" and "vulkan:1".
package devicename

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind is a back end, or the choice of one by the machine.
type Kind string

// The kinds of device.
const (
	Auto      Kind = "auto"       // a real GPU, or else the CPU
	CPU       Kind = "cpu"        // the host
	Vulkan    Kind = "vulkan"     // a GPU, with ray queries
	VulkanBVH Kind = "vulkan-bvh" // a GPU, traversing our own BVH
)

// Choices lists the forms of a name, for help and errors.
const Choices = "auto, cpu, vulkan[:N] or vulkan-bvh[:N]"

// Name is a parsed name.
type Name struct {
	Kind Kind
	// Adapter is the index of a Vulkan adapter, if Numbered. Otherwise the best one is meant.
	Adapter  int
	Numbered bool
}

// Parse reads a name. The empty one is "auto". It does not look at whether the device exists.
func Parse(text string) (Name, error) {
	if text == "" {
		return Name{Kind: Auto}, nil
	}
	word, number, numbered := strings.Cut(text, ":")
	kind := Kind(word)
	onGPU := kind == Vulkan || kind == VulkanBVH
	if !numbered && (onGPU || kind == Auto || kind == CPU) {
		return Name{Kind: kind}, nil
	}
	adapter, err := strconv.ParseUint(number, 10, 16)
	if !onGPU || err != nil {
		return Name{}, fmt.Errorf("unknown device %q: use %s", text, Choices)
	}
	return Name{kind, int(adapter), true}, nil
}

func (n Name) String() string {
	if n.Numbered {
		return fmt.Sprintf("%s:%d", n.Kind, n.Adapter)
	}
	return string(n.Kind)
}
