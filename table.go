package metatron

import (
	"math"

	"github.com/metatron-render/metatron/internal/backend/devicename"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/output/aov"
)

func init() { option.SetLibrary((*Options).table) }

// table declares every field of Options; [option.Option] explains the columns. Tests hold the struct,
// [Options.forLoader], the loader's cache and docs/cli.md to it.
func (o *Options) table() option.Table {
	return option.Table{
		{
			// The command also takes the defaults of its other flags from PhotoOptions.
			Name: "preset", Value: option.Text(&o.Preset), ZeroMeans: noPreset,
			Help:  "other defaults, by `NAME`: none, or photo for a finished picture; a flag that is given wins",
			Check: oneOf("preset", o.Preset, noPreset, photoPreset), Record: option.IfSet,
		},

		// Sampling.
		{
			Name: "size", Value: option.Size(&o.Width, &o.Height),
			Help: "of the image, in pixels", Default: "1024 wide, at the camera's aspect or 4:3",
			Check: o.checkSize, Record: option.Always, Reloads: option.Scene,
		},
		{
			Name: "spp", Value: option.Int(&o.Samples),
			Help:  "take `N` samples per pixel",
			Check: inRange("samples per pixel", o.Samples, 1, maxSamples), Record: option.Always, KeepsCheckpoint: true,
		},
		{
			Name: "max-depth", Value: option.Int(&o.MaxDepth),
			Help:  "allow `N` scattering events; 0 shows emitters, 1 adds direct light",
			Check: inRange("maximum depth", o.MaxDepth, 0, maxDepth), Record: option.Always,
		},
		{
			Name: "seed", Value: option.Uint64(&o.Seed),
			Help:   "select the noise by the number `N`",
			Record: option.Always,
		},
		{
			Name: "filter", Value: option.Text(&o.Filter), ZeroMeans: defaultFilter,
			Help:  "pixel `FILTER`: gaussian, box, tent or blackman-harris",
			Check: o.checkFilter, Record: option.Always,
		},
		{
			Name: "noise", Value: option.Number(&o.Noise),
			Help: "let a pixel stop early at this relative error `THRESHOLD`, such as 0.02", Default: "off",
			Check: inRange("noise", o.Noise, 0, 1), Record: option.IfSet,
		},
		{
			Name: "learning", Value: option.Text(&o.Learning), ZeroMeans: learnIfItPays,
			Help:  "`WHEN` to guide paths by a pilot render: on, off, or auto for images with enough paths",
			Check: oneOf("learning", o.Learning, learnIfItPays, learnAlways, learnNever), Record: option.IfSet,
		},
		{
			Name: "clamp", Value: option.Positive(&o.Clamp),
			Help: "limit each sample to this `VALUE`, which trades fireflies for bias", Default: "off",
			Check: inRange("clamp", o.Clamp, 0, maxValue), Record: option.IfSet,
		},
		{
			Name: "clamp-indirect", Value: option.Number(&o.ClampIndirect),
			Help: "limit indirect light to this `VALUE`, which spares lamps and their direct light", Default: "off",
			Check: inRange("indirect clamp", o.ClampIndirect, 0, maxValue), Record: option.IfSet,
		},
		{
			Name: "denoise", Value: option.Bool(&o.Denoise),
			Help:   "remove the noise; an EXR keeps the raw pixels in the layer noisy",
			Record: option.IfSet,
		},

		// The scene.
		{
			Name: "scene", Value: option.Text(&o.Scene),
			Help: "render the scene with this `NAME` or index", Default: "the file's own choice",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "variant", Value: option.Text(&o.Variant),
			Help:   "use the materials of the variant `NAME`",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "up", Value: option.Text(&o.Up), ZeroMeans: defaultUp,
			Help:  "the file's vertical `AXIS`: y or z",
			Check: oneOf("up", o.Up, defaultUp, "z"), Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "hide", Value: option.Repeated(&o.Hide),
			Help:  "leave out the `NODE` with this name or index; may be repeated",
			Check: nodeList("hide", o.Hide), Record: recordNodes(o.Hide), Reloads: option.Scene,
		},
		{
			Name: "point-radius", Value: option.Positive(&o.PointRadius),
			Help: "the `RADIUS` of points, in world units", Default: "from the scene's size",
			Check: inRange("point radius", o.PointRadius, 0, maxValue), Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "line-radius", Value: option.Positive(&o.LineRadius),
			Help: "the `RADIUS` of lines, in world units", Default: "from the scene's size",
			Check: inRange("line radius", o.LineRadius, 0, maxValue), Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "lit-points", Value: option.Bool(&o.LitPoints),
			Help:   "light the points and lines that have no normals, instead of showing their colour",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "time", Value: option.Optional(&o.Time),
			Help: "pose the scene so many `SECONDS` into its animation", Default: "at rest",
			Check: finite("time", o.Time), Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "animation", Value: option.Text(&o.Animation).JoinedBy(","),
			Help: "play the animation with this `NAME` or index, a list of them, or all", Default: "the first",
			Record: option.IfSet, Reloads: option.Scene,
		},

		{
			Name: "shutter", Value: option.Number(&o.Shutter),
			Help: "blur the motion within so many `SECONDS`, centred on the frame's time", Default: "off",
			Check: inRange("shutter", o.Shutter, 0, maxShutter), Record: option.IfSet, Reloads: option.Scene,
		},

		// Cloth.
		{
			Name: "cloth", Value: option.Repeated(&o.Cloth),
			Help:  "simulate the mesh of the `NODE` with this name or index as cloth, from time 0; may be repeated",
			Check: o.checkCloth, Record: recordNodes(o.Cloth), Reloads: option.Scene,
		},
		{
			Name: "cloth-pin", Value: option.Text(&o.ClothPins).JoinedBy(","),
			Help: "hold a `LIST` of its vertex numbers, sides such as top, or corners such as top+left", Default: "the file's, or none",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-density", Value: option.Optional(&o.ClothDensity),
			Help: "its `MASS` in kg per square metre", Default: "the file's, or 0.2",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-stretch", Value: option.Optional(&o.ClothStretch),
			Help: "its `STIFFNESS` against stretching, in N/m", Default: "the file's, or 10000",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-bend", Value: option.Optional(&o.ClothBend),
			Help: "its `STIFFNESS` against bending, in N m", Default: "the file's, or 0.00002",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-thickness", Value: option.Optional(&o.ClothThickness),
			Help: "the `METRES` that it keeps from other surfaces", Default: "the file's, or 1/400 of its size",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-friction", Value: option.Optional(&o.ClothFriction),
			Help: "its `COEFFICIENT` of friction", Default: "the file's, or 0.5",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-damping", Value: option.Optional(&o.ClothDamping),
			Help: "the `RATE` at which its swinging and flapping die away, per second", Default: "the file's, or 2",
			Record: option.IfSet, Reloads: option.Scene,
		},
		{
			Name: "cloth-wind", Value: option.Triple(&o.ClothWind),
			Help: "the air's velocity in m/s; 0,0,0 is still air", Default: "the file's, or no air",
			Record: option.IfSet, Reloads: option.Scene,
		},

		// Where the files are. A checkpoint holds a digest of their contents.
		{Value: option.NoFlag(&o.FS)},
		{Value: option.NoFlag(&o.Data)},

		// Faulty files. These are not recorded: a checkpoint holds a digest of the files that were read.
		{
			Name: "asset-root", Value: option.Text(&o.AssetRoot), Path: option.Input,
			Help:    "let the scene's URIs reach into `DIR` too",
			Reloads: option.Scene,
		},
		{
			Name: "allow-missing", Value: option.Bool(&o.AllowMissing),
			Help:    "render without a texture whose file is missing",
			Reloads: option.Scene,
		},
		{
			Name: "strict", Value: option.Bool(&o.Strict),
			Help: "make every warning about the scene an error",
		},

		// The device.
		{
			// A mistyped name is found when the device is opened.
			Name: "device", Value: option.Text(&o.Device),
			Help:   "`DEVICE`: " + devicename.Choices,
			Record: option.As(o.deviceKind), KeepsCheckpoint: true,
		},
		{
			Name: "threads", Value: option.Int(&o.Threads),
			Help: "use `N` threads", Default: "all usable cores",
			Check: inRange("threads", o.Threads, 0, maxThreads), Reloads: option.Scene, KeepsOutputs: true,
		},

		// Memory.
		{
			Name: "max-memory", Value: option.Parsed(&o.MaxMemory, "SIZE", memory.Parse),
			Help: "refuse a render that would need more memory than this, such as 8G", Default: "what the process may have",
			Check: inRange("maximum memory", o.MaxMemory, 0, math.MaxInt), KeepsOutputs: true,
		},
		{
			Name: "max-texture-size", Value: option.Int(&o.MaxTextureSize),
			Help: "shrink textures to at most `N` texels a side as they load", Default: "off",
			Check: inRange("maximum texture size", o.MaxTextureSize, 0, maxSide), Record: option.IfSet, Reloads: option.Scene,
		},

		// The camera.
		{
			Name: "camera", Value: option.Text(&o.Camera),
			Help: "the camera's `NAME` or index", Default: "the first, or one that frames the scene",
			Record: option.IfSet,
		},
		{
			Name: "orbit", Value: option.Angles(&o.ViewAngles),
			Help: "frame the scene from this direction, in degrees from the front and above the horizon", Default: "a three-quarter view",
			Check: o.checkViewAngles, Record: option.Recorder(option.IfSet).Named("view-angles"),
		},
		{
			Name: "subject", Value: option.Repeated(&o.Subject),
			Help: "frame the `NODE` with this name or index; may be repeated", Default: "the whole scene",
			Check: nodeList("subject", o.Subject), Record: recordNodes(o.Subject),
		},
		{
			Name: "look-from", Value: option.Triple(&o.LookFrom),
			Help:  "put a perspective camera here, with +Y up",
			Check: o.checkViewpoint, Record: option.IfSet,
		},
		{
			Name: "look-at", Value: option.Triple(&o.LookAt),
			Help:   "and point it here",
			Record: option.IfSet,
		},
		{
			Name: "fov", Value: option.Positive(&o.FOV),
			Help: "vertical field of view in `DEGREES`", Default: "the camera's, or 40",
			Check: when(o.FOV != 0, inRange("field of view", o.FOV, 1e-4, 179.9)), Record: option.IfSet,
		},
		{
			Name: "fit-camera", Value: option.Bool(&o.FitCamera),
			Help:   "keep the whole width of the file's camera in a narrower image",
			Record: option.IfSet,
		},
		{
			Name: "aperture", Value: option.Number(&o.Aperture),
			Help:  "depth of field from a lens of this `DIAMETER`, in world units",
			Check: inRange("aperture", o.Aperture, 0, maxValue), Record: option.IfSet,
		},
		{
			Name: "focus", Value: option.Positive(&o.Focus),
			Help: "the `DISTANCE` that is sharp", Default: "--look-at, or the middle of the image",
			Check: inRange("focus distance", o.Focus, 0, maxValue), Record: option.IfSet,
		},
		{
			// The command sets it for each frame of --turntable.
			Name: "turntable-angle", Value: option.NoFlag(&o.Orbit),
			Check: finite("orbit", o.Orbit), Record: option.Recorder(option.IfSet).Named("orbit"),
		},
		{
			// And this too, with --shutter.
			Name: "turntable-speed", Value: option.NoFlag(&o.OrbitSpeed),
			Check: finite("orbit's speed", &o.OrbitSpeed), Record: option.IfSet,
		},

		// The environment.
		{
			Name: "env", Value: option.Text(&o.Environment).JoinedBy(","), Path: option.InputOrWord,
			Help:   "`ENVIRONMENT`: auto, none, studio, photo-studio, sky, R,G,B, or an equirectangular .hdr or .exr",
			Record: option.As(o.environmentName), Reloads: option.Environment,
		},
		{
			Name: "env-rotation", Value: option.Number(&o.EnvironmentRotation),
			Help:   "turn the environment about +Y by `DEGREES`, anticlockwise from above",
			Check:  inRange("environment rotation", o.EnvironmentRotation, -1e6, 1e6),
			Record: option.IfSet, Reloads: option.Environment,
		},
		{
			Name: "env-intensity", Value: option.Number(&o.EnvironmentIntensity), ZeroMeans: "1",
			Help:   "scale the environment by `FACTOR`",
			Check:  inRange("environment intensity", o.EnvironmentIntensity, 0, maxValue),
			Record: option.IfSet, Reloads: option.Environment,
		},
		{
			Name: "sun-elevation", Value: option.Number(&o.SunElevation),
			Help:   "of the sky's sun, in `DEGREES` above the horizon",
			Check:  when(o.hasSky(), inRange("sun elevation", o.SunElevation, -10, 90)),
			Record: o.recordSky, Reloads: option.Environment,
		},
		{
			Name: "sun-azimuth", Value: option.Number(&o.SunAzimuth),
			Help:   "of that sun, in `DEGREES` clockwise from -Z as seen from above",
			Check:  when(o.hasSky(), inRange("sun azimuth", o.SunAzimuth, -360, 360)),
			Record: o.recordSky, Reloads: option.Environment,
		},
		{
			Name: "turbidity", Value: option.Number(&o.Turbidity),
			Help:   "the sky's `HAZE`, from 1 to 20",
			Check:  when(o.hasSky(), inRange("turbidity", o.Turbidity, 1, 20)),
			Record: o.recordSky, Reloads: option.Environment,
		},
		{
			Name: "background", Value: option.Triple(&o.Background),
			Help:  "show this linear `R,G,B` behind the scene; the environment still lights it",
			Check: o.checkBackground, Record: option.IfSet,
		},
		{
			Name: "transparent", Value: option.Bool(&o.Transparent),
			Help:   "give the background alpha 0",
			Record: option.Always,
		},
		{
			Name: "transparent-glass", Value: option.Bool(&o.TransparentGlass),
			Help: "show the background, or its transparency, through clear glass too", Default: "off, or on with --backdrop",
			Record: option.IfSet,
		},
		{
			Name: "ground", Value: option.Text(&o.Ground), ZeroMeans: noGround,
			Help:  "`GROUND` under the scene: none, or shadow for a plane that shows only the scene's shadow",
			Check: oneOf("ground", o.Ground, noGround, shadowGround), Record: option.IfSet,
		},

		// Colour and layers.
		{
			// A checkpoint holds no colour of it, only the settings that it implies.
			Name: "backdrop", Value: option.Text(&o.Backdrop), ZeroMeans: "none",
			Help:  "put exactly this `COLOUR` behind the subject of a picture: #rrggbb, a name such as white, or none",
			Check: o.checkBackdrop, Record: option.IfSet, KeepsCheckpoint: true,
		},
		{
			Name: "color-space", Value: option.Text(&o.ColorSpace), ZeroMeans: color.DefaultSpace,
			Help:  "an EXR's `SPACE`: rec709, rec2020, acescg or xyz",
			Check: o.checkColorSpace, Record: option.IfSet,
		},
		{
			Name: "white-balance", Value: option.Positive(&o.WhiteBalance),
			Help: "show the light of a blackbody of so many `KELVIN` as white", Default: "off",
			Check: when(o.WhiteBalance != 0, inRange("white balance", o.WhiteBalance, 1700, 40000)), Record: option.IfSet,
		},
		{
			Name: "aov", Value: option.List(&o.AOVs),
			Help:  "add a `LIST` of EXR layers, each of them " + aov.Choices(),
			Check: func() error { return aov.Check(o.AOVs) }, Record: option.As(o.sortedAOVs),
		},

		// Long renders.
		{
			Name: "shard", Value: option.Parsed(&o.Shard, "I/N", ParseShard),
			Help: "render part I of N, from 0, for merge", Default: "the whole image",
			Check: o.Shard.check, Record: option.IfSet, NotInSuites: true,
		},
		{
			Name: "checkpoint", Value: option.Text(&o.Checkpoint), Path: option.Output,
			Help:         "save progress to this `FILE`, and resume from it",
			KeepsOutputs: true, NotInSuites: true,
		},
		{
			Name: "checkpoint-interval", Value: option.Duration(&o.CheckpointInterval),
			Help: "between saves", Default: defaultCheckpointInterval.String(),
			Check: o.checkInterval, KeepsOutputs: true, NotInSuites: true,
		},
		{
			// The image records the samples that were taken, under spp.
			Name: "time-limit", Value: option.Duration(&o.TimeLimit),
			Help:  "stop at the last whole pass that fits; --spp then has no default",
			Check: o.checkTimeLimit, NotInSuites: true,
		},

		{Value: option.NoFlag(&o.KernelStats)}, // --stats sets it

		// Callbacks.
		{Value: option.NoFlag(&o.Preview)},
		{Value: option.NoFlag(&o.Progress)},
		{Value: option.NoFlag(&o.Warn)},
		{Value: option.NoFlag(&o.Explain)},
	}
}
