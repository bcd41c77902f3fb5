package metatron

import (
	"cmp"
	"io/fs"
	"runtime"
	"slices"
	"time"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/load/view"
	"github.com/metatron-render/metatron/internal/output/photo"
	"github.com/metatron-render/metatron/scene"
)

const (
	defaultWidth  = 1024
	defaultFilter = "gaussian"
	defaultUp     = "y"

	noGround     = "none"
	shadowGround = "shadow"
)

// Options say what to render and how. Start from [DefaultOptions]; a field that a later release adds
// will have its default as its zero value.
type Options struct {
	// Preset is "none" or "photo", which [PhotoOptions] sets. A photo is framed and metered on
	// its subject. Its scene decides on an Environment of "auto", and on a Ground and a Backdrop that are empty.
	Preset string

	// Width and Height are in pixels. One that is 0 follows the camera's aspect, or 4:3; if both
	// are, the image is 1024 wide.
	Width, Height int
	// Samples is the number of paths for each pixel.
	Samples int
	// MaxDepth limits a path's scattering events: 0 shows only emitters, and 1 adds direct light.
	MaxDepth int
	// Seed selects the noise.
	Seed uint64
	// Filter is "gaussian", "box", "tent" or "blackman-harris".
	Filter string
	// Noise, if not 0, lets a pixel stop before Samples once its standard error is within this share
	// of its brightness. That biases the image a little.
	Noise float64
	// Learning says when paths are guided by a pilot render, which changes only the noise: "on", "off",
	// or "auto" if the image has enough paths to pay for the pilot.
	Learning string
	// Clamp, if not 0, limits the R, G and B of each sample. It trades fireflies for bias.
	Clamp float64
	// ClampIndirect, if not 0, limits the radiance that a path gathers after its first rough bounce. It
	// spares lamps that are seen directly or in mirrors, and their direct light.
	ClampIndirect float64
	// Denoise removes the noise from the finished image, which keeps its pixels as rendered in the layer
	// "noisy". Shards are denoised by [Merge].
	Denoise bool

	// Scene is the name or index of one of the file's scenes, in place of its default.
	Scene string
	// Variant names a set of materials of KHR_materials_variants.
	Variant string
	// Time, if not nil, poses the scene so many seconds into its first animation, or into Animation:
	// a name or an index, a list of those with commas between them, or "all".
	Time      *float64
	Animation string
	// Shutter, if not 0, blurs what moves within so many seconds, centred on Time.
	Shutter float64
	// Cloth lists the nodes whose meshes are cloth from time 0, by name or index, besides those that the file marks.
	Cloth []string
	// The following override the settings of all cloth, if they are given.
	//
	// ClothPins is "none", or a list with commas of vertex numbers, sides such as "top" and corners such as "top+left".
	ClothPins string
	// ClothDensity is in kg/m², ClothStretch in N/m, ClothBend in N·m, ClothThickness in m and ClothDamping in 1/s.
	ClothDensity, ClothStretch, ClothBend, ClothThickness, ClothFriction, ClothDamping *float64
	// ClothWind is the air's velocity in m/s. Without it there is no air.
	ClothWind *[3]float64
	// PointRadius and LineRadius are those of the spheres and capsules that points and lines become, in
	// world units. If one is 0, it comes from the size of the scene.
	PointRadius, LineRadius float64
	// LitPoints lights the points and lines that have no normals, which otherwise show their colour unlit.
	LitPoints bool
	// Up is the file's vertical axis, "y" or "z". The scene is turned so that it becomes +Y, in which the other
	// options are given.
	Up string
	// Hide lists nodes to leave out, with their descendants and lights, by name or index.
	Hide []string

	// FS, if not nil, holds the scene's file, the files that it refers to and a map that Environment names.
	// No input is then read from the disk, and AssetRoot has no effect.
	FS fs.FS
	// Data, if not nil, is the content of the scene's file, GLB or JSON. The file's name is then only what
	// messages call it, and where its relative URIs start.
	Data []byte

	// AssetRoot is a folder that the file's URIs may reach, besides its own and the working directory.
	AssetRoot string
	// AllowMissing makes a missing texture a warning rather than an error.
	AllowMissing bool
	// Strict makes every warning about the scene an error.
	Strict bool

	// Device is "auto", "cpu", "vulkan[:N]" for ray queries, or "vulkan-bvh[:N]" for a GPU without them.
	// Auto takes a real GPU, or else the CPU.
	Device string
	// Threads limits the work on the CPU; 0 uses every core.
	Threads int
	// MaxMemory, if not 0, is the most bytes that the whole process may have during the render, in place of the
	// machine's memory. The limits of a cgroup and of ulimit hold in any case. A render that cannot fit fails with
	// [ErrMemory]. The garbage collector's soft limit is lowered to match, and restored afterwards.
	MaxMemory int
	// MaxTextureSize, if not 0, shrinks each texture that has a longer side than so many texels, as it loads.
	MaxTextureSize int

	// Camera is the name or index of a camera. If it is empty, the first in the scene is used, or
	// one that frames the whole scene.
	Camera string
	// LookFrom and LookAt together place a perspective camera with +Y up, in place of the scene's.
	LookFrom, LookAt *[3]float64
	// FOV is the vertical field of view in degrees; 0 keeps the camera's own, or 40.
	FOV float64
	// FitCamera widens the vertical field of view of the file's camera if the image would otherwise crop its sides.
	FitCamera bool
	// Aperture is the diameter of a thin lens, in world units; 0 keeps everything sharp.
	Aperture float64
	// Focus is the distance of the plane that the lens shows sharp. If it is 0, it is that of LookAt,
	// or else of what is in the middle of the image.
	Focus float64
	// Orbit, if not nil, takes the camera so many degrees around the vertical through LookAt, or through
	// the middle of the scene. A camera that frames the scene then holds it at every angle.
	Orbit *float64
	// OrbitSpeed is how fast Orbit grows while the Shutter is open, in degrees a second.
	OrbitSpeed float64
	// ViewAngles, if not nil, is the direction from the scene to a camera that frames it, in degrees: the azimuth,
	// anticlockwise from +Z as seen from above, and the elevation. It is the flag --orbit.
	ViewAngles *[2]float64
	// Subject lists the nodes to frame, with their descendants, by name or index. The rest is still rendered.
	Subject []string

	// Environment is "auto", "none", "studio", "photo-studio", "sky", "R,G,B" or the path of an equirectangular .hdr or
	// .exr file. Auto is the scene's image-based light, or else none if it has other lights, and otherwise studio.
	Environment string
	// EnvironmentRotation turns it about +Y, anticlockwise from above, in degrees.
	EnvironmentRotation float64
	// EnvironmentIntensity, if not 0, scales it.
	EnvironmentIntensity float64
	// The sun of the sky stands SunElevation degrees above the horizon, and SunAzimuth clockwise from -Z
	// as seen from above. Turbidity is the air's haziness, from 1 to 20.
	SunElevation, SunAzimuth, Turbidity float64
	// Background, if not nil, is the linear colour that the camera sees in place of the environment.
	Background *[3]float64
	// Transparent gives the background alpha 0. The environment still lights the scene.
	Transparent bool
	// Backdrop is the sRGB colour that [Image.Develop] puts behind the scene, whatever the exposure and tone
	// map: "#rrggbb", a CSS name or "none". A colour implies Transparent, TransparentGlass and the AOV
	// "transmittance".
	Backdrop string
	// TransparentGlass shows Background, or the transparency, through clear glass too.
	TransparentGlass bool
	// Ground is "none" or "shadow": an unseen level plane under the scene, which shows the scene's shadow
	// on the background and reflects light into the scene.
	Ground string

	// ColorSpace is that of the pixels: "rec709", "rec2020", "acescg" or "xyz".
	ColorSpace string
	// WhiteBalance, if not 0, is the temperature of the blackbody whose light comes out white, in kelvin.
	WhiteBalance float64
	// AOVs lists extra layers for [Image.Layers], such as "albedo", "normal", "depth", "id" and "variance".
	AOVs []string
	// Shard selects a part of the image, for [Merge]. The other pixels are zero.
	Shard Shard
	// Checkpoint is a file from which the render resumes, if it exists. It is saved every
	// CheckpointInterval, or 10 seconds, and when the render ends or is cancelled. A later render may go on
	// from it to more Samples, or to a lower Noise.
	Checkpoint         string
	CheckpointInterval time.Duration
	// TimeLimit, if not 0, ends the render with the last whole pass that fits, loading included. The
	// image is then the one that Stats.Samples samples give.
	TimeLimit time.Duration
	// KernelStats asks a GPU's driver for [Stats.Kernel].
	KernelStats bool

	// Preview, if not nil, is shown the image a few times a second, and when it is done.
	Preview func(img *Image)
	// Progress, if not nil, is called often with the share of the tracing that is done, from one
	// goroutine at a time. Tracing waits for it.
	Progress func(done float64)
	// Warn, if not nil, hears of what is repaired or left out, a line at a time.
	Warn func(message string)
	// Explain, if not nil, hears why the image is black or empty, if it is.
	Explain func(cause string)
}

// DefaultOptions returns the defaults of the command line.
func DefaultOptions() Options {
	return Options{
		Samples: 64, MaxDepth: 64, Filter: defaultFilter, Device: "auto", Environment: "auto",
		SunElevation: 40, SunAzimuth: 225, Turbidity: 2.5,
	}
}

// complete fills in what was left to the machine or left out.
func (o *Options) complete() {
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	if tonemap.HasBackdrop(o.Backdrop) {
		o.Transparent, o.TransparentGlass = true, true
		o.AOVs = append(slices.Clip(o.AOVs), "transmittance")
	}
	if o.Progress == nil {
		o.Progress = func(float64) {}
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
}

func (o *Options) isAnimated() bool { return o.Time != nil || o.Animation != "" }

func (o *Options) hasSky() bool { return o.Environment == "sky" }

// source returns where a scene's file and the other inputs are read from.
func (o *Options) source(file string) files.Source {
	if o.Data == nil {
		return files.Source{FS: o.FS}
	}
	return files.Source{FS: o.FS, Name: file, Data: o.Data}
}

// forLoader returns the options whose rows in the table have a stage to reload.
func (o *Options) forLoader() scene.Options {
	options := scene.Options{
		Scene: o.Scene, Variant: o.Variant, Animation: o.Animation, Animated: o.isAnimated(), Cloth: o.forCloth(),
		PointRadius: o.PointRadius, LineRadius: o.LineRadius, ZUp: cmp.Or(o.Up, defaultUp) != defaultUp, Hide: view.JoinNodes(o.Hide),
		Width: o.Width, Height: o.Height, LitPoints: o.LitPoints,
		Environment: o.Environment, EnvironmentRotation: o.EnvironmentRotation, EnvironmentIntensity: o.EnvironmentIntensity,
		Sun:       scene.Sun{Elevation: o.SunElevation, Azimuth: o.SunAzimuth, Turbidity: o.Turbidity},
		AssetRoot: o.AssetRoot, AllowMissing: o.AllowMissing, Threads: o.Threads, MaxTextureSize: o.MaxTextureSize,
	}
	if o.Time != nil {
		options.Time = *o.Time
	}
	return options
}

// forCamera returns the view without its aspect and its lens.
func (o *Options) forCamera() scene.View {
	v := scene.View{
		Camera: o.Camera, From: o.LookFrom, At: o.LookAt, FOV: o.FOV, Orbit: o.Orbit,
		Angles: o.ViewAngles, Subject: view.JoinNodes(o.Subject), Fit: o.FitCamera,
	}
	if o.isPhoto() {
		v.Trim, v.Fill, v.AutomaticFOV = view.TrimSpecksAndFloor, photo.Fill, photo.FOV
	}
	return v
}
