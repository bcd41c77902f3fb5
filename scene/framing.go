package scene

import (
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
)

const (
	// fill is the share of the image's width or height that a framed scene takes up.
	fill = 0.88
	// surveyPoses is how many poses of an animation the camera frames, so that it stands still.
	surveyPoses = 17
)

// frame returns a three-quarter view from the front, right and above that just holds the scene.
func (s *Scene) frame(ctx context.Context, view View) (camera.Camera, error) {
	c := perspective(view)
	c.Frame = upright(xform.Vector{0.5, 0.35, 1}, xform.Vector{0, 1, 0})
	right, up, back := xform.Widen(c.Frame.X), xform.Widen(c.Frame.Y), xform.Widen(c.Frame.Z)

	// Push each side of the view's pyramid in until it touches the scene. Two opposite sides then
	// meet on a line, and the camera stands on the farther of the two lines, midway along the nearer.
	slopes := [2]float64{fill * float64(c.Half.X), fill * float64(c.Half.Y)}
	var question surveyKey
	for i, across := range [2]xform.Vector{right, up} {
		question.normals[2*i], question.normals[2*i+1] = back.Scale(slopes[i]).Add(across), back.Scale(slopes[i]).Sub(across)
	}
	var err error
	if question.spun = view.Orbit != nil; question.spun {
		if question.axis, err = s.axis(ctx); err != nil {
			return c, err
		}
	}
	reach, err := s.survey(ctx, question)
	distance := max((reach[0]+reach[1])/(2*slopes[0]), (reach[2]+reach[3])/(2*slopes[1]))
	c.Position = right.Scale((reach[0] - reach[1]) / 2).Add(up.Scale((reach[2] - reach[3]) / 2)).Add(back.Scale(distance)).Narrow()
	return c, err
}

// axis returns a point of the vertical line through the middle of the scene.
func (s *Scene) axis(ctx context.Context) (xform.Vector, error) {
	reach, err := s.survey(ctx, surveyKey{normals: [4]xform.Vector{{1, 0, 0}, {-1, 0, 0}, {0, 0, 1}, {0, 0, -1}}})
	return xform.Vector{(reach[0] - reach[1]) / 2, 0, (reach[2] - reach[3]) / 2}, err
}

// surveyKey asks how far a scene reaches along four normals: as it stands, or spun about a vertical axis.
type surveyKey struct {
	normals [4]xform.Vector
	spun    bool
	axis    xform.Vector
	options Options // but for the time
}

func (k *surveyKey) reach(normal, point xform.Vector) float64 {
	if !k.spun {
		return normal.Dot(point)
	}
	x, z := point[0]-k.axis[0], point[2]-k.axis[2]
	return normal.Dot(k.axis) + normal[1]*point[1] + math.Sqrt((normal[0]*normal[0]+normal[2]*normal[2])*(x*x+z*z))
}

// survey answers for the whole of the scene's animation, if it has one. An empty scene reaches 0.
func (s *Scene) survey(ctx context.Context, key surveyKey) ([4]float64, error) {
	key.options = s.options
	key.options.Time = 0
	answer, err := s.asset.surveys.get(key, func() (reach [4]float64, err error) {
		empty := true
		err = s.eachPose(ctx, func(world *geometry.World) {
			eachPoint(world, func(point xform.Vector) {
				for k, normal := range key.normals {
					if r := key.reach(normal, point); empty || r > reach[k] {
						reach[k] = r
					}
				}
				empty = false
			})
		})
		return reach, err
	})
	if err != nil {
		s.asset.surveys.calls.Delete(key) // it may only have been cancelled
		return answer, fmt.Errorf("%s: %w", s.asset.file, err)
	}
	return answer, nil
}

func (s *Scene) eachPose(ctx context.Context, visit func(*geometry.World)) error {
	c, err := s.asset.clip(&s.options)
	if c == nil || err != nil {
		s.Deform()
		visit(&s.root.World)
		return err
	}
	options := s.options
	for i := range surveyPoses {
		options.Time = c.Start + (c.End-c.Start)*float64(i)/(surveyPoses-1)
		b, err := s.asset.newBuilder(options)
		if err == nil {
			err = b.buildWorld(ctx)
		}
		if err != nil {
			return err
		}
		b.root.World.Table = b.pool.Seal()
		b.deformer()()
		visit(&b.root.World)
	}
	return nil
}

// eachPoint visits the corners of a world's triangles. Once that has taken long, it visits those of
// the remaining instances' boxes.
func eachPoint(world *geometry.World, visit func(xform.Vector)) {
	budget, boxes := 1<<22, boxCache{}
	for i := range world.Instances.Len() {
		instance := world.Instances.At(i)
		place := func(p vec.Vec3) {
			visit(xform.Widen(instance.ToWorld.Point(p)))
			budget--
		}
		if budget > 0 {
			eachCorner(instance.Mesh.In(world.Table), place)
			continue
		}
		box := boxes.of(world, instance.Mesh)
		for corner := range 8 {
			place(box.corner(corner))
		}
	}
}
