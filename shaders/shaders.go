// Package shaders holds the kernel's GPU form: hand-written entry points and intrinsics, the GLSL
// that is translated from internal/kernel, and the SPIR-V compiled from both. Run go generate after
// changing either.
//
// It serves the renderer's other packages. Programs use the root package, metatron.
package shaders

import _ "embed" // for the SPIR-V

//go:generate go run ./internal/gen

//go:embed generated/render.spv
var render string

// Render returns the SPIR-V of render.comp.
func Render() []byte { return []byte(render) }

//go:embed generated/walk.spv
var walk string

// Walk returns the SPIR-V of render.comp for a device without ray queries.
func Walk() []byte { return []byte(walk) }

//go:embed generated/render_stage.spv
var renderStage string

// RenderStage returns the SPIR-V of stage.comp.
func RenderStage() []byte { return []byte(renderStage) }

//go:embed generated/walk_stage.spv
var walkStage string

// WalkStage returns the SPIR-V of stage.comp for a device without ray queries.
func WalkStage() []byte { return []byte(walkStage) }

//go:embed generated/deform.spv
var deform string

// Deform returns the SPIR-V of deform.comp.
func Deform() []byte { return []byte(deform) }

//go:embed generated/cloth.spv
var cloth string

// Cloth returns the SPIR-V of cloth.comp.
func Cloth() []byte { return []byte(cloth) }

//go:embed generated/select.spv
var selection string

// Select returns the SPIR-V of select.comp.
func Select() []byte { return []byte(selection) }

//go:embed generated/review.spv
var review string

// Review returns the SPIR-V of review.comp.
func Review() []byte { return []byte(review) }
