package main

import (
	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
)

func newRender() *cobra.Command {
	options := metatron.DefaultOptions()
	out := outputs{display: metatron.Display{Tonemap: "neutral"}}
	cmd := &cobra.Command{
		Use:   "render SCENE",
		Short: "Render a .gltf or .glb file",
		Example: "  metatron render scene.gltf\n" +
			"  metatron render scene.glb -o out.exr -o out.png --size 1920x1080 --spp 256 --env sky.hdr",
		Args: oneScene,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(args[0], options.Environment); err != nil {
				return err
			}
			if options.EnvironmentIntensity == 0 { // which the library takes for the default
				options.Environment = "none"
			}
			progress := newProgress(cmd.ErrOrStderr())
			options.Progress, options.Warn = progress.update, progress.warn
			img, err := metatron.Render(cmd.Context(), args[0], options)
			progress.close()
			if err != nil {
				return err
			}
			return out.write(cmd, img)
		},
	}

	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVarP(&out.images, "output", "o", nil, "write this .exr or .png `FILE`; may be repeated (default: the scene's name with .png)")
	flags.Var(sizeFlag{&options.Width, &options.Height}, "size", "in pixels (default: 1024 wide, at the camera's aspect or 4:3)")
	flags.IntVar(&options.Samples, "spp", options.Samples, "take `N` samples per pixel")
	flags.IntVar(&options.MaxDepth, "max-depth", options.MaxDepth, "allow `N` scattering events; 0 shows emitters, 1 adds direct light")
	flags.Uint64Var(&options.Seed, "seed", 0, "select the noise by the number `N`")
	flags.StringVar(&options.Filter, "filter", options.Filter, "pixel `FILTER`: gaussian, box, tent or blackman-harris")
	flags.Var(positiveFlag{&options.Clamp}, "clamp", "limit each sample to this `VALUE`, which trades fireflies for bias (default: off)")
	flags.StringVar(&options.Variant, "variant", "", "use the materials of the variant `NAME`")

	flags.StringVar(&options.Device, "device", options.Device, "`DEVICE`: auto, cpu, vulkan or vulkan:N")
	flags.IntVar(&options.Threads, "threads", 0, "use `N` threads (default: all usable cores)")

	flags.StringVar(&options.Camera, "camera", "", "the camera's `NAME` or index (default: the first, or one that frames the scene)")
	flags.Var(pointFlag{&options.LookFrom}, "look-from", "put a perspective camera here, with +Y up")
	flags.Var(pointFlag{&options.LookAt}, "look-at", "and point it here")
	flags.Var(positiveFlag{&options.FOV}, "fov", "vertical field of view in `DEGREES` (default: the camera's, or 40)")
	flags.Float64Var(&options.Aperture, "aperture", 0, "depth of field from a lens of this `DIAMETER`, in world units")
	flags.Var(positiveFlag{&options.Focus}, "focus", "the `DISTANCE` that is sharp (default: --look-at, or the middle of the image)")

	flags.StringVar(&options.Environment, "env", options.Environment, "`ENVIRONMENT`: auto, none, studio, R,G,B, or an equirectangular .hdr or .exr")
	flags.Float64Var(&options.EnvironmentRotation, "env-rotation", 0, "turn the environment about +Y by `DEGREES`, anticlockwise from above")
	flags.Float64Var(&options.EnvironmentIntensity, "env-intensity", 1, "scale the environment by `FACTOR`")
	flags.Var(pointFlag{&options.Background}, "background", "show this linear `R,G,B` behind the scene; the environment still lights it")
	flags.BoolVar(&options.Transparent, "transparent", false, "give the background alpha 0")

	flags.Var(exposureFlag{&out.display}, "exposure", "brighten a PNG by this many stops, or meter it")
	flags.StringVar(&out.display.Tonemap, "tonemap", out.display.Tonemap, "tone `CURVE` of a PNG: neutral, agx, aces or linear")
	flags.BoolVar(&out.exr.Half, "half", false, "store an EXR's colour in 16-bit floats")
	flags.StringVar(&out.stats, "stats", "", "write the device, times, ray counts and memory to this JSON `FILE`")
	return cmd
}
