package main

import (
	"go/token"
	"strings"
)

// scalars maps C's own types to Go's.
var scalars = map[string]string{
	"char": "byte", "float": "float32", "double": "float64", "size_t": "uintptr", "int32_t": "int32", "int64_t": "int64",
	"uint8_t": "uint8", "uint16_t": "uint16", "uint32_t": "uint32", "uint64_t": "uint64",
	"VkFlags": "uint32", "VkFlags64": "uint64", "VkDeviceSize": "uint64", "VkDeviceAddress": "uint64",
}

// typeName turns VkQueueFlagBits into QueueFlags: in Go a bit and a set of bits are of one type.
func typeName(c string) string {
	return strings.Replace(strings.TrimPrefix(c, "Vk"), "FlagBits", "Flags", 1)
}

// constantName turns VK_GEOMETRY_OPAQUE_BIT_KHR into GeometryOpaqueBitKHR.
func constantName(c string) string {
	words := strings.Split(c, "_")[1:]
	for i, word := range words {
		if word != "KHR" && word != "EXT" {
			words[i] = exported(strings.ToLower(word))
		}
	}
	return strings.Join(words, "")
}

func exported(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

func parameterName(c string) string {
	if token.IsKeyword(c) {
		return c + "_"
	}
	return c
}
