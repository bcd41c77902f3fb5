// Package compiled holds the kernel as machine code for amd64 with AVX2. go generate translates the kernel's Go to C, and
// clang compiles that, with the inlining and the vector instructions that Go's compiler lacks. It gives the same bytes
// as the Go does. docs/compiled-kernel.md has the measurements.
package compiled

import (
	"github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

//go:generate go run ./gen

// RenderStream is the type of [path.RenderStream].
type RenderStream func(job *path.Job, rays *trace.Batch, image film.Film, stream *path.Stream)

// RunCloth is the type of [cloth.Run].
type RunCloth func(t *cloth.Tick, pass cloth.Pass, first, end, step uint32)
