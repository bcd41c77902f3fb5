// Package inspect lets a regression test look behind an image: at the bounds of its scene, the camera that framed
// it, and the nodes and materials under its pixels.
package inspect

import (
	"context"

	"github.com/metatron-render/metatron/internal/backend/bvh"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/load/view"
	"github.com/metatron-render/metatron/internal/output/record"
)

// Render is what an image was made from. It keeps the scene in memory.
type Render struct {
	Job      *path.Job
	Catalog  view.Catalog
	Settings record.Settings // that the image records
	// Tree returns the scene's BVH on the host. After a GPU's render it has to build one.
	Tree func() (*bvh.Scene, error)
}

type key struct{}

// Into returns a context under which a metatron.Renderer fills in r, and records the [Layout] in its image.
func Into(ctx context.Context, r *Render) context.Context { return context.WithValue(ctx, key{}, r) }

// Wanted returns the Render that was given to [Into], or nil.
func Wanted(ctx context.Context) *Render {
	r, _ := ctx.Value(key{}).(*Render)
	return r
}
