package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
)

// request is a scene with the flags of render.
type request struct {
	scene   string
	options metatron.Options
	out     outputs
	frames  sequence
}

// newRequest returns a request with the defaults, which the flags that it adds will change.
func newRequest(flags *pflag.FlagSet) *request {
	r := &request{options: metatron.DefaultOptions(), out: outputs{display: metatron.Display{Tonemap: "neutral"}}}
	flags.SortFlags = false
	flags.StringArrayVarP(&r.out.images, "output", "o", nil, "write this .exr or .png `FILE`; may be repeated (default: the scene's name with .png)")
	flags.Var(sizeFlag{&r.options.Width, &r.options.Height}, "size", "in pixels (default: 1024 wide, at the camera's aspect or 4:3)")
	flags.IntVar(&r.options.Samples, "spp", r.options.Samples, "take `N` samples per pixel")
	flags.IntVar(&r.options.MaxDepth, "max-depth", r.options.MaxDepth, "allow `N` scattering events; 0 shows emitters, 1 adds direct light")
	flags.Uint64Var(&r.options.Seed, "seed", 0, "select the noise by the number `N`")
	flags.StringVar(&r.options.Filter, "filter", r.options.Filter, "pixel `FILTER`: gaussian, box, tent or blackman-harris")
	flags.Var(positiveFlag{&r.options.Clamp}, "clamp", "limit each sample to this `VALUE`, which trades fireflies for bias (default: off)")

	flags.StringVar(&r.options.Scene, "scene", "", "render the scene with this `NAME` or index (default: the file's own choice)")
	flags.StringVar(&r.options.Variant, "variant", "", "use the materials of the variant `NAME`")
	flags.Var(optionalFlag{&r.options.Time}, "time", "pose the scene so many `SECONDS` into its animation (default: at rest)")
	flags.StringVar(&r.options.Animation, "animation", "", "play the animation with this `NAME` or index (default: the first)")
	flags.Var(&r.frames.span, "frames", "render these frames of the animation, numbered in place of #### in each output")
	flags.Var(positiveFlag{&r.frames.rate}, "fps", "`FRAMES` a second (default 24)")
	flags.IntVar(&r.frames.turntable, "turntable", 0, "render `N` frames that go once around the scene")

	flags.StringVar(&r.options.AssetRoot, "asset-root", "", "let the scene's URIs reach into `DIR` too")
	flags.BoolVar(&r.options.AllowMissing, "allow-missing", false, "render without a texture whose file is missing")
	flags.BoolVar(&r.options.Strict, "strict", false, "make every warning about the scene an error")

	flags.StringVar(&r.options.Device, "device", r.options.Device, "`DEVICE`: auto, cpu, vulkan or vulkan:N")
	flags.IntVar(&r.options.Threads, "threads", 0, "use `N` threads (default: all usable cores)")

	flags.StringVar(&r.options.Camera, "camera", "", "the camera's `NAME` or index (default: the first, or one that frames the scene)")
	flags.Var(pointFlag{&r.options.LookFrom}, "look-from", "put a perspective camera here, with +Y up")
	flags.Var(pointFlag{&r.options.LookAt}, "look-at", "and point it here")
	flags.Var(positiveFlag{&r.options.FOV}, "fov", "vertical field of view in `DEGREES` (default: the camera's, or 40)")
	flags.Float64Var(&r.options.Aperture, "aperture", 0, "depth of field from a lens of this `DIAMETER`, in world units")
	flags.Var(positiveFlag{&r.options.Focus}, "focus", "the `DISTANCE` that is sharp (default: --look-at, or the middle of the image)")

	flags.StringVar(&r.options.Environment, "env", r.options.Environment, "`ENVIRONMENT`: auto, none, studio, R,G,B, or an equirectangular .hdr or .exr")
	flags.Float64Var(&r.options.EnvironmentRotation, "env-rotation", 0, "turn the environment about +Y by `DEGREES`, anticlockwise from above")
	flags.Float64Var(&r.options.EnvironmentIntensity, "env-intensity", 1, "scale the environment by `FACTOR`")
	flags.Var(pointFlag{&r.options.Background}, "background", "show this linear `R,G,B` behind the scene; the environment still lights it")
	flags.BoolVar(&r.options.Transparent, "transparent", false, "give the background alpha 0")

	flags.Var(exposureFlag{&r.out.display}, "exposure", "brighten a PNG by this many stops, or meter it")
	flags.StringVar(&r.out.display.Tonemap, "tonemap", r.out.display.Tonemap, "tone `CURVE` of a PNG: neutral, agx, aces or linear")
	flags.BoolVar(&r.out.exr.Half, "half", false, "store an EXR's colour in 16-bit floats")
	flags.StringVar(&r.out.stats, "stats", "", "write the device, times, ray counts and memory to this JSON `FILE`")
	return r
}

// shot is one image of a request.
type shot struct {
	scene   string
	options metatron.Options
	out     outputs
}

// shots returns the request's images, having found what would go wrong after rendering them.
func (r *request) shots() ([]shot, error) {
	base := shot{r.scene, r.options, r.out}
	if base.options.EnvironmentIntensity == 0 { // which the library takes for the default
		base.options.Environment = "none"
	}
	if len(base.out.images) == 0 {
		name := strings.TrimSuffix(filepath.Base(r.scene), filepath.Ext(r.scene))
		if r.frames.wanted() {
			name += "_####"
		}
		base.out.images = []string{name + ".png"}
	}
	shots, err := r.frames.expand(base)
	for _, s := range shots {
		if err == nil {
			err = s.out.check(s.scene, s.options.Environment)
		}
	}
	return shots, err
}
