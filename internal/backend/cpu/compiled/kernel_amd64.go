//go:build !purego

package compiled

import (
	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/kernel/cloth"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Kernel returns the compiled [path.RenderStream] for jobs with the given features, or nil if this processor cannot run it.
func Kernel(features feature.Set) RenderStream {
	switch {
	case !bvh.HasAVX2():
		return nil
	case features.Has(feature.Rare):
		return renderFull
	default:
		return renderLean
	}
}

// Cloth returns the compiled [cloth.Run], or nil if this processor cannot run it.
func Cloth() RunCloth {
	if !bvh.HasAVX2() {
		return nil
	}
	return runCloth
}

// These cannot be preempted, so a garbage collection may wait for them to return.

//go:noescape
func renderFull(job *path.Job, rays *trace.Batch, image film.Film, stream *path.Stream)

//go:noescape
func renderLean(job *path.Job, rays *trace.Batch, image film.Film, stream *path.Stream)

//go:noescape
func runCloth(t *cloth.Tick, pass cloth.Pass, first, end, step uint32)

// The machine code is not to be called from Go.

func fullCode()  //nolint:unused // renderFull calls it
func leanCode()  //nolint:unused // renderLean calls it
func clothCode() //nolint:unused // runCloth calls it
