package request

import (
	"slices"
	"strconv"
	"sync"

	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/format/jfif"
)

// table is every option of render: the library's, from table.go of the root package, and those that
// only the command has.
func (r *Request) table() option.Table {
	return slices.Concat(r.Outputs.table(), option.Library(&r.Options), option.Table{
		{
			Name: "frames", Value: option.Parsed(&r.frames.span, "A-B", parseFrameSpan),
			Help: "render these frames of the animation, numbered in place of #### in each output",
		},
		{
			Name: "fps", Value: option.Positive(&r.frames.rate),
			Help: "`FRAMES` a second", Default: strconv.Itoa(defaultFrameRate),
		},
		{
			Name: "turntable", Value: option.Int(&r.frames.turntable),
			Help: "render `N` frames that go once around the scene", Default: "off",
		},
		{
			Name: "preview", Value: option.Text(&r.Preview),
			Help:         "show progress in the tev viewer at `HOST:PORT`",
			KeepsOutputs: true, NotInSuites: true,
		},
		{
			Name: "stats", Value: option.Text(&r.Outputs.Stats), Path: option.Output,
			Help:        "write the device, times, ray counts and memory to this JSON `FILE`",
			NotInSuites: true,
		},
	})
}

// table is the options that render shares with merge.
func (o *Outputs) table() option.Table {
	return option.Table{
		{
			Name: "output", Short: "o", Value: option.Repeated(&o.Images), Path: option.Output,
			Help:        "write this .exr, .png, .jpg, .gif or .apng `FILE`; may be repeated",
			NotInSuites: true,
		},
		{
			Name: "exposure", Value: option.Custom("EV|auto", o.setExposure, &o.Display.Exposure, &o.Display.AutoExposure),
			Help: "brighten a picture by this many stops, or meter it", Default: "0, or auto under the sky",
		},
		{
			Name: "tonemap", Value: option.Text(&o.Display.Tonemap), ZeroMeans: "neutral",
			Help: "tone `CURVE` of a picture: neutral, agx, aces or linear",
		},
		{
			Name: "dither", Value: option.Bool(&o.Display.Dither),
			Help: "hide the bands that a picture's 8 bits leave in gradients",
		},
		{
			Name: "quality", Value: option.Parsed(&o.Quality, "N", parseQuality),
			Help: "of a JPEG, from 1 to 100", Default: strconv.Itoa(jfif.DefaultQuality),
			NotInSuites: true,
		},
		{
			Name: "half", Value: option.Bool(&o.EXR.Half),
			Help: "store an EXR's colour in 16-bit floats",
		},
	}
}

// declared is the table for looking things up. Its fields are never set.
var declared = sync.OnceValue(func() option.Table {
	return slices.DeleteFunc(new(Request).table(), func(o option.Option) bool { return !o.Value.HasFlag() })
})

// Lookup returns the declaration of a flag of render, or the zero Option if there is no such flag.
func Lookup(flag string) option.Option {
	if i := slices.IndexFunc(declared(), func(o option.Option) bool { return o.Name == flag }); i >= 0 {
		return declared()[i]
	}
	return option.Option{}
}

// FlagsWhere returns the names of the flags of render whose declarations pass a test.
func FlagsWhere(wanted func(option.Option) bool) []string { return declared().Names(wanted) }
