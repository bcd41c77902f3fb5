// Package path is the top of the kernel: a unidirectional path tracer with next-event estimation and
// multiple importance sampling. [RenderAt] takes the samples of a pixel, and path.go has the loop.
// A [Stream] and a [Slot] take the same steps in other orders, which suit a CPU and the largest kernels on a GPU.
package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/camera"
	"github.com/metatron-render/metatron/internal/kernel/deform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/manifold"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/volume"
)

// Scene is the root of a resource pool: everything that the kernel reads, except the settings of one render.
type Scene struct {
	World      geometry.World
	Lights     light.Set
	Refractors manifold.Refractors // with feature.Caustics
	Colors     *spectra.Tables
	Albedos    *bsdf.Tables
	Sobol      res.Buf[sample.SobolEntry]
	Features   feature.Set

	// Deformations fill the vertices of the meshes that move. They must run before those are read.
	Deformations res.Buf[deform.Deformation]
}

// Job is one image of a scene: its camera, its size and the settings that the kernel reads.
type Job struct {
	Scene         *Scene
	Features      feature.Set // the scene's, and the job's own
	Camera        camera.Camera
	Filter        film.Filter
	Tiles         film.Tiles
	Width, Height uint32
	Seed          uint32
	MaxDepth      uint32 // in scattering events
	Strategy      Strategy
	Inside        volume.Stack // the volumes around the camera
	Adaptive      film.Adaptive
	// IsPose is 1 for one of the poses of a blurred image. Few pixels may then take samples, and their depth and ID are
	// not the pose's to set.
	IsPose        uint32
	ToOutput      vec.Affine // from Rec. 709 to the film's colour space and white
	Clamp         float32    // the greatest R, G or B that one sample may have
	IndirectClamp float32    // with that feature, the most radiance that one indirect contribution may have

	Background    vec.Vec4    // the colour and alpha of camera rays that leave the scene,
	HasBackground uint32      // if this is 1; otherwise they see the environment
	Guide         guide.Field // with feature.Learning, once the pilot is done
	Ground        Ground      // with that feature
}
