package metatron

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/path"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/output/aov"
	"github.com/metatron-render/metatron/scene"
)

// newJob settles the image's size and the camera, each of which can depend on the other.
func newJob(ctx context.Context, loaded *scene.Scene, o *Options) (*path.Job, error) {
	view := o.forCamera()
	width, height := o.Width, o.Height
	if width == 0 || height == 0 {
		natural, err := loaded.Camera(ctx, view)
		if err != nil {
			return nil, err
		}
		aspect := math.Abs(float64(natural.Half.X) / float64(natural.Half.Y))
		side := func(exact float64) int { return int(min(max(math.Round(exact), 1), maxSide)) }
		if height == 0 {
			width = cmp.Or(width, defaultWidth)
			height = side(float64(width) / aspect)
		} else {
			width = side(float64(height) * aspect)
		}
	}
	if width*height > maxPixels {
		return nil, fmt.Errorf("size %dx%d is past the limit of %d pixels", width, height, maxPixels)
	}
	view.Aspect, view.Aperture, view.Focus = float64(width)/float64(height), o.Aperture, o.Focus
	camera, err := loaded.Camera(ctx, view)
	if err != nil {
		return nil, err
	}
	filter, err := film.NewFilter(cmp.Or(o.Filter, defaultFilter))
	if err != nil {
		return nil, err
	}

	_, root := loaded.Resources()
	job := &path.Job{
		Scene: root, Features: root.Features, Camera: camera, Filter: filter,
		Width: uint32(width), Height: uint32(height), Tiles: film.NewTiles(uint32(width), uint32(height)),
		Seed: uint32(o.Seed) ^ sample.Hash(uint32(o.Seed>>32)), MaxDepth: uint32(o.MaxDepth),
		Inside: loaded.VolumesAround(&camera), ToOutput: color.FromRec709(o.ColorSpace, o.WhiteBalance).Affine(),
		Adaptive: film.Adaptive{Threshold: float32(o.Noise), Floor: film.DefaultFloor}, Clamp: float32(cmp.Or(o.Clamp, math.MaxFloat32)),
	}
	if o.learns(job) {
		job.Features |= feature.Learning
	}
	if aov.NeedGuides(o.filmAOVs()) {
		job.Features |= feature.Guides
	}
	if o.Transparent || o.Background != nil {
		job.HasBackground = 1
	}
	if o.Background != nil {
		job.Background = xform.Vector(*o.Background).Narrow().Extend(1)
	}
	if o.ClampIndirect > 0 {
		job.Features, job.IndirectClamp = job.Features|feature.IndirectClamp, float32(o.ClampIndirect)
	}
	// Without a background, the camera sees the environment in place of the ground, and so must glass.
	if o.TransparentGlass && job.HasBackground != 0 || o.Ground == shadowGround && job.HasBackground == 0 {
		job.Features |= feature.TransparentGlass
	}
	if o.Ground == shadowGround {
		height, err := loaded.GroundHeight(ctx, view)
		if err != nil {
			return nil, err
		}
		job.SetGround(height)
	}
	return job, nil
}
