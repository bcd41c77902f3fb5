// Package request parses the flags of the render command into a list of images to make. Test suites and
// batches use it too, so that a flag means the same everywhere. It does not touch the disk.
package request

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/color/tonemap"
)

// Request is a scene with the flags of render.
type Request struct {
	Scene   string
	Options metatron.Options
	Outputs Outputs
	Preview string // the address of a tev viewer

	flags         *pflag.FlagSet
	frames        sequence
	presetApplied bool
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
	r.applyPreset()
	return r, nil
}

// New returns a request with the defaults, which the flags that it adds will change.
func New(flags *pflag.FlagSet) *Request {
	r := &Request{Options: metatron.DefaultOptions(), flags: flags}
	r.Outputs.flags, flags.SortFlags = flags, false
	r.table().AddFlags(flags)
	return r
}

// applyPreset gives the flags that were left out the preset's defaults, once they have been parsed.
func (r *Request) applyPreset() {
	if photo := metatron.PhotoOptions(); r.Options.Preset == photo.Preset && !r.presetApplied {
		option.Library(&r.Options).Adopt(option.Library(&photo), r.flags.Changed)
		if o := &r.Options; !r.flags.Changed("noise") && o.Samples > photo.Samples { // or else the further samples would hardly be taken
			o.Noise *= math.Sqrt(float64(photo.Samples) / float64(o.Samples))
		}
		r.Outputs.metered, r.presetApplied = true, true
	}
}

// Shot is one image of a request.
type Shot struct {
	Scene   string
	Options metatron.Options
	Outputs Outputs
	Frame   int   // its number in a sequence, or -1
	First   *Shot // the first frame, if the sequence has several
}

// Shots returns the request's images, one for each frame.
func (r *Request) Shots() ([]Shot, error) {
	r.applyPreset()
	base := Shot{Scene: r.Scene, Options: r.Options, Outputs: r.Outputs, Frame: -1}
	base.Outputs.EXR.Threads = r.Options.Threads // an image that is merged from shards has no limit of its own
	base.Options.KernelStats = r.Outputs.Stats != ""
	if base.Options.EnvironmentIntensity == 0 && r.flags.Changed("env-intensity") { // which the library takes for the default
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
	if r.flags.Changed("transparent-glass") && !base.Options.TransparentGlass {
		base.keepGlassOpaque()
	}
	return r.frames.expand(base)
}

// keepGlassOpaque moves a backdrop from the options, where it implies transparent glass, to the display.
func (s *Shot) keepGlassOpaque() {
	if tonemap.HasBackdrop(s.Options.Backdrop) {
		s.Outputs.Display.Backdrop, s.Options.Backdrop, s.Options.Transparent = s.Options.Backdrop, "", true
	}
}

// Ignored returns a warning about a flag that has no effect on the shot, or "".
func (s *Shot) Ignored() string {
	if s.Options.Shard.Count > 0 && s.Outputs.EXR.Half {
		return "--half is ignored: a shard keeps 32-bit floats so that it merges exactly; give --half to merge"
	}
	return ""
}

// CheckNames finds outputs whose formats do not suit the options.
func (s *Shot) CheckNames() error {
	if s.Options.Shard.Count > 0 && s.Outputs.HasPicture() {
		return errors.New("a shard must be written as .exr; merge can then write a PNG")
	}
	if len(s.Options.AOVs) > 0 && !s.Outputs.Has(".exr") {
		return errors.New("AOVs are layers of an EXR file; add -o with a name that ends in .exr")
	}
	return s.Outputs.CheckFormats()
}
