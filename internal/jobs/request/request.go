// Package request turns the flags of the render command into images on the disk. Test suites and
// batches use it too, so that a flag means the same everywhere.
package request

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
)

// Request is a scene with the flags of render.
type Request struct {
	Scene   string
	Options metatron.Options
	Outputs Outputs
	Preview string // the address of a tev viewer

	flags  *pflag.FlagSet
	frames sequence
}

// Parse returns the request for a scene and a list of flags.
func Parse(scene string, args []string) (*Request, error) {
	flags := pflag.NewFlagSet("render", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	r := New(flags)
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if flags.NArg() > 0 {
		return nil, fmt.Errorf("%q is not a flag", flags.Arg(0))
	}
	r.Scene = scene
	return r, nil
}

// New returns a request with the defaults, which the flags that it adds will change.
func New(flags *pflag.FlagSet) *Request {
	r := &Request{Options: metatron.DefaultOptions(), flags: flags}
	flags.SortFlags = false
	r.Outputs.AddFlags(flags)
	flags.Var(sizeFlag{&r.Options.Width, &r.Options.Height}, "size", "in pixels (default: 1024 wide, at the camera's aspect or 4:3)")
	flags.IntVar(&r.Options.Samples, "spp", r.Options.Samples, "take `N` samples per pixel")
	flags.IntVar(&r.Options.MaxDepth, "max-depth", r.Options.MaxDepth, "allow `N` scattering events; 0 shows emitters, 1 adds direct light")
	flags.Uint64Var(&r.Options.Seed, "seed", 0, "select the noise by the number `N`")
	flags.StringVar(&r.Options.Filter, "filter", r.Options.Filter, "pixel `FILTER`: gaussian, box, tent or blackman-harris")
	flags.Float64Var(&r.Options.Noise, "noise", 0, "let a pixel stop early at this relative error `THRESHOLD`, such as 0.02")
	flags.Var(positiveFlag{&r.Options.Clamp}, "clamp", "limit each sample to this `VALUE`, which trades fireflies for bias (default: off)")

	flags.StringVar(&r.Options.Scene, "scene", "", "render the scene with this `NAME` or index (default: the file's own choice)")
	flags.StringVar(&r.Options.Variant, "variant", "", "use the materials of the variant `NAME`")
	flags.Var(positiveFlag{&r.Options.PointRadius}, "point-radius", "the `RADIUS` of points, in world units (default: from the scene's size)")
	flags.Var(positiveFlag{&r.Options.LineRadius}, "line-radius", "the `RADIUS` of lines, likewise")
	flags.Var(optionalFlag{&r.Options.Time}, "time", "pose the scene so many `SECONDS` into its animation (default: at rest)")
	flags.StringVar(&r.Options.Animation, "animation", "", "play the animation with this `NAME` or index (default: the first)")
	flags.Var(&r.frames.span, "frames", "render these frames of the animation, numbered in place of #### in each output")
	flags.Var(positiveFlag{&r.frames.rate}, "fps", "`FRAMES` a second (default 24)")
	flags.IntVar(&r.frames.turntable, "turntable", 0, "render `N` frames that go once around the scene")

	flags.StringVar(&r.Options.AssetRoot, "asset-root", "", "let the scene's URIs reach into `DIR` too")
	flags.BoolVar(&r.Options.AllowMissing, "allow-missing", false, "render without a texture whose file is missing")
	flags.BoolVar(&r.Options.Strict, "strict", false, "make every warning about the scene an error")

	flags.StringVar(&r.Options.Device, "device", r.Options.Device, "`DEVICE`: auto, cpu, vulkan[:N] or vulkan-bvh[:N]")
	flags.IntVar(&r.Options.Threads, "threads", 0, "use `N` threads (default: all usable cores)")

	flags.StringVar(&r.Options.Camera, "camera", "", "the camera's `NAME` or index (default: the first, or one that frames the scene)")
	flags.Var(pointFlag{&r.Options.LookFrom}, "look-from", "put a perspective camera here, with +Y up")
	flags.Var(pointFlag{&r.Options.LookAt}, "look-at", "and point it here")
	flags.Var(positiveFlag{&r.Options.FOV}, "fov", "vertical field of view in `DEGREES` (default: the camera's, or 40)")
	flags.Float64Var(&r.Options.Aperture, "aperture", 0, "depth of field from a lens of this `DIAMETER`, in world units")
	flags.Var(positiveFlag{&r.Options.Focus}, "focus", "the `DISTANCE` that is sharp (default: --look-at, or the middle of the image)")

	flags.StringVar(&r.Options.Environment, "env", r.Options.Environment, "`ENVIRONMENT`: auto, none, studio, sky, R,G,B, or an equirectangular .hdr or .exr")
	flags.Float64Var(&r.Options.EnvironmentRotation, "env-rotation", 0, "turn the environment about +Y by `DEGREES`, anticlockwise from above")
	flags.Float64Var(&r.Options.EnvironmentIntensity, "env-intensity", 1, "scale the environment by `FACTOR`")
	flags.Float64Var(&r.Options.SunElevation, "sun-elevation", r.Options.SunElevation, "of the sky's sun, in `DEGREES` above the horizon")
	flags.Float64Var(&r.Options.SunAzimuth, "sun-azimuth", r.Options.SunAzimuth, "of that sun, in `DEGREES` clockwise from -Z as seen from above")
	flags.Float64Var(&r.Options.Turbidity, "turbidity", r.Options.Turbidity, "the sky's `HAZE`, from 1 to 20")
	flags.Var(pointFlag{&r.Options.Background}, "background", "show this linear `R,G,B` behind the scene; the environment still lights it")
	flags.BoolVar(&r.Options.Transparent, "transparent", false, "give the background alpha 0")

	flags.StringVar(&r.Options.ColorSpace, "color-space", "rec709", "an EXR's `SPACE`: rec709, rec2020, acescg or xyz")
	flags.Var(positiveFlag{&r.Options.WhiteBalance}, "white-balance", "show the light of a blackbody of so many `KELVIN` as white")
	flags.StringSliceVar(&r.Options.AOVs, "aov", nil, "add a `LIST` of EXR layers: albedo, normal, depth, id, variance")
	flags.Var(shardFlag{&r.Options.Shard}, "shard", "render part I of N, from 0, for merge")
	flags.StringVar(&r.Options.Checkpoint, "checkpoint", "", "save progress to this `FILE`, and resume from it")
	flags.Var(durationFlag{&r.Options.CheckpointInterval}, "checkpoint-interval", "between saves (default 10s)")
	flags.Var(durationFlag{&r.Options.TimeLimit}, "time-limit", "stop at the last whole pass that fits; --spp then has no default")
	flags.StringVar(&r.Preview, "preview", "", "show progress in the tev viewer at `HOST:PORT`")
	flags.StringVar(&r.Outputs.Stats, "stats", "", "write the device, times, ray counts and memory to this JSON `FILE`")
	return r
}

// Shot is one image of a request.
type Shot struct {
	Scene   string
	Options metatron.Options
	Outputs Outputs
	Frame   int // its number in a sequence, or -1
}

// Shots returns the request's images, one for each frame. It does not look at the disk.
func (r *Request) Shots() ([]Shot, error) {
	base := Shot{r.Scene, r.Options, r.Outputs, -1}
	if base.Options.EnvironmentIntensity == 0 { // which the library takes for the default
		base.Options.Environment = "none"
	}
	if base.Options.TimeLimit > 0 && !r.flags.Changed("spp") {
		base.Options.Samples = 1 << 24
	}
	if len(base.Outputs.Images) == 0 {
		name, format := strings.TrimSuffix(filepath.Base(r.Scene), filepath.Ext(r.Scene)), ".png"
		if r.frames.wanted() {
			name += "_####"
		}
		if shard := base.Options.Shard; shard.Count > 0 {
			name, format = fmt.Sprintf("%s.%dof%d", name, shard.Index, shard.Count), ".exr"
		}
		base.Outputs.Images = []string{name + format}
	}
	if err := base.Options.Check(); err != nil {
		return nil, err
	}
	return r.frames.expand(base)
}

// CheckNames is the part of [Shot.Check] that does not look at the disk.
func (s *Shot) CheckNames() error {
	if s.Options.Shard.Count > 0 && s.Outputs.has(".png") {
		return errors.New("a shard must be written as .exr; merge can then write a PNG")
	}
	if len(s.Options.AOVs) > 0 && !s.Outputs.has(".exr") {
		return errors.New("AOVs are layers of an EXR file; add -o with a name that ends in .exr")
	}
	return s.Outputs.checkFormats()
}

// Check finds before the render what would go wrong after it.
func (s *Shot) Check() error {
	if err := s.CheckNames(); err != nil {
		return err
	}
	if checkpoint := s.Options.Checkpoint; checkpoint != "" && slices.ContainsFunc(s.Outputs.Paths(), sameFile(checkpoint)) {
		return fmt.Errorf("%s: named as both an output and the checkpoint", checkpoint)
	}
	return s.Outputs.Check(s.Scene, s.Options.Environment)
}

// Take renders the shot, with [metatron.Render] or a renderer's method, and writes its files.
func (s *Shot) Take(ctx context.Context, render func(context.Context, string, metatron.Options) (*metatron.Image, error)) (*metatron.Image, error) {
	img, err := render(ctx, s.Scene, s.Options)
	if err != nil {
		return nil, err
	}
	return img, s.Outputs.Write(ctx, img)
}
