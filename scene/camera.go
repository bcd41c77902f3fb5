package scene

import (
	"context"
	"errors"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/volume"
	"github.com/metatron-render/metatron/internal/load/view"
)

// View says where to look from. The zero value takes the scene's first camera or, if it has none,
// frames the whole scene. Its fields are described at [view.Options].
type View view.Options

// Camera returns the kernel's camera for a view.
func (s *Scene) Camera(ctx context.Context, v View) (camera.Camera, error) {
	return s.viewed().Camera(ctx, s.viewOptions(v))
}

// GroundHeight returns the height of a level plane on which the scene stands, throughout its animation.
func (s *Scene) GroundHeight(ctx context.Context, v View) (float32, error) {
	return s.viewed().GroundHeight(ctx, s.viewOptions(v))
}

// viewOptions takes the points of a view from the file's world to the kernel's.
func (s *Scene) viewOptions(v View) view.Options {
	for _, point := range []**[3]float64{&v.From, &v.At} {
		if *point != nil {
			*point = new([3]float64(xform.Vector(**point).Sub(s.origin)))
		}
	}
	return view.Options(v)
}

// Survey measures the scene for the photo preset.
func (s *Scene) Survey(ctx context.Context, v View) (view.Survey, error) {
	survey, err := s.viewed().Survey(ctx, s.viewOptions(v))
	survey.HasEnvironment = s.hasImageLight
	if err != nil || s.asset == nil {
		return survey, err
	}
	c, err := s.asset.clip(&s.options)
	if c != nil && err == nil {
		survey.Start, survey.End = c.Start, c.End
	}
	return survey, err
}

func (s *Scene) viewed() *view.Scene {
	return &view.Scene{File: s.file, Cameras: s.cameras, World: s.deformedWorld, EachPose: s.eachPose, FindNodes: s.findNodes, Extents: s.extents}
}

var errForgotten = errors.New("the loader has forgotten the file, so the scene cannot be framed")

func (s *Scene) findNodes(list string) ([]bool, error) {
	if s.asset == nil {
		return nil, errForgotten
	}
	return findNodes(s.asset.doc, list)
}

// VolumesAround returns the volumes that a camera is in, with the smallest innermost.
func (s *Scene) VolumesAround(c *camera.Camera) volume.Stack {
	if !s.root.Features.Has(feature.Volumes) { // spares a GPU's scene the deformation on the host
		return volume.Stack{}
	}
	return view.VolumesAround(s.deformedWorld(), c)
}

func (s *Scene) deformedWorld() *geometry.World {
	s.Deform()
	return &s.root.World
}

// eachPose implements [view.Scene.EachPose]. It converts the geometry of each pose, without the lights. Cloth is
// left as the file has it, so that the view and the ground are the same at any time.
func (s *Scene) eachPose(ctx context.Context, count int, visit func(*geometry.World)) error {
	if s.asset == nil {
		return errForgotten
	}
	c, err := s.asset.clip(&s.options)
	if err != nil {
		return err
	}
	var start, end float64
	switch {
	case c != nil:
		start, end = c.Start, c.End
	case s.hasCloth:
		count = 1
	default:
		visit(s.deformedWorld())
		return nil
	}
	options := s.options
	for i := range count {
		options.Time = start + (end-start)*float64(i)/float64(max(count-1, 1))
		b, err := s.asset.newBuilder(options)
		if err != nil {
			return err
		}
		if err := b.buildWorld(ctx, func() {}); err != nil {
			return err
		}
		b.root.World.Table = b.pool.Seal()
		b.deformer()()
		visit(&b.root.World)
	}
	return nil
}

// extentCache returns the cache that is shared by the scenes whose options differ only in their time and
// their environment.
func (a *asset) extentCache(options Options) *view.ExtentCache {
	if options.Cutaway != (view.Cutaway{}) { // it is cut for one frame, and is not worth keeping
		return &view.ExtentCache{}
	}
	cache, _ := a.extents.get(options.forGeometry(), func() (*view.ExtentCache, error) { return &view.ExtentCache{}, nil })
	return cache
}
