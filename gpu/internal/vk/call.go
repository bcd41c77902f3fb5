//go:build !novulkan && (linux || darwin || windows) && (amd64 || arm64)

package vk

import "github.com/ebitengine/purego"

// bind makes the func that function points to call the C function at address.
func bind(function any, address uintptr) { purego.RegisterFunc(function, address) }

// newCallback returns a C function that calls a Go func.
func newCallback(function any) uintptr { return purego.NewCallback(function) }
