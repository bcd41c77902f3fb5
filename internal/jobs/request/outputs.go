package request

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/option"
	"github.com/metatron-render/metatron/internal/format/gifanim"
	"github.com/metatron-render/metatron/internal/format/jfif"
)

// Outputs are the files that an image is to become. Package outfile writes them.
type Outputs struct {
	Images  []string
	Stats   string
	Display metatron.Display
	EXR     metatron.EXROptions
	Quality int // of a JPEG

	// Movies are the files that hold a whole sequence. All its frames list them.
	Movies    []string
	FrameRate float64

	exposed bool           // whether --exposure was given
	metered bool           // whether a preset meters the image
	flags   *pflag.FlagSet // those that set the fields, if any did
}

// AddFlags adds the flags that name the images and say how to write them, for a command that reads its
// image from files.
func (o *Outputs) AddFlags(flags *pflag.FlagSet) {
	o.flags = flags
	append(o.table(), option.Option{
		Name: "backdrop", Value: option.Text(&o.Display.Backdrop),
		Help: "put this `COLOUR` behind a transparent render: #rrggbb, a name such as white, or none", Default: "the render's",
	}).AddFlags(flags)
}

func (o *Outputs) setExposure(text string) error {
	stops, isNumber := option.ParseFinite(text)
	if !isNumber && text != "auto" {
		return errors.New("want a number of stops, or auto")
	}
	o.SetExposure(stops, !isNumber)
	return nil
}

// SetExposure does what --exposure does.
func (o *Outputs) SetExposure(stops float64, auto bool) {
	o.Display.Exposure, o.Display.AutoExposure, o.exposed = stops, auto, true
}

// MayBeMetered reports whether there is a picture whose exposure was left open.
func (o *Outputs) MayBeMetered() bool { return !o.exposed && !o.metered && o.HasPicture() }

func parseQuality(text string) (int, error) {
	quality, err := strconv.Atoi(text)
	if err != nil || jfif.CheckQuality(quality) != nil {
		return 0, errors.New("want a whole number from 1 to 100")
	}
	return quality, nil
}

// DisplayOf returns how an image is to be shown: as it is meant to be, except where a flag says otherwise.
func (o *Outputs) DisplayOf(img *metatron.Image) metatron.Display {
	given := func(flag string) bool { return o.flags != nil && o.flags.Changed(flag) }
	display, meant := o.Display, img.DefaultDisplay()
	if !o.exposed {
		display.Exposure, display.AutoExposure = meant.Exposure, meant.AutoExposure
	}
	if !given("tonemap") {
		display.Tonemap = cmp.Or(meant.Tonemap, display.Tonemap)
	}
	if !given("dither") {
		display.Dither = display.Dither || meant.Dither
	}
	return display
}

// Has reports whether any image or movie has one of some formats, such as ".png".
func (o *Outputs) Has(formats ...string) bool {
	return slices.ContainsFunc(slices.Concat(o.Images, o.Movies), func(path string) bool { return slices.Contains(formats, FormatOf(path)) })
}

// HasPicture reports whether any output is tone-mapped.
func (o *Outputs) HasPicture() bool { return o.Has(pictureFormats...) }

var pictureFormats = []string{".png", ".jpg", ".gif", ".apng"}

// FormatOf returns the extension of a path in lower case, and ".jpg" for ".jpeg".
func FormatOf(path string) string {
	format := strings.ToLower(filepath.Ext(path))
	if format == ".jpeg" {
		return ".jpg"
	}
	return format
}

// IsMovie reports whether an output of a sequence holds all its frames.
func IsMovie(path string) bool {
	return (FormatOf(path) == ".gif" || FormatOf(path) == ".apng") && numbered(path, 0) == path
}

// Paths returns the names of all the files but the movies.
func (o *Outputs) Paths() []string {
	if o.Stats == "" {
		return o.Images
	}
	return append(slices.Clone(o.Images), o.Stats)
}

func (o Outputs) renamed(rename func(path string) string) Outputs {
	o.Images, o.Stats = slices.Clone(o.Images), rename(o.Stats)
	for i, path := range o.Images {
		o.Images[i] = rename(path)
	}
	return o
}

// CheckFormats finds an image that cannot be encoded as it is asked for.
func (o *Outputs) CheckFormats() error {
	for _, path := range o.Images {
		if format := FormatOf(path); format != ".exr" && !slices.Contains(pictureFormats, format) {
			return fmt.Errorf("%s: an output's name must end in .exr, .png, .jpg, .gif or .apng", path)
		}
	}
	if o.Has(".gif") && o.FrameRate > gifanim.MaxRate {
		return fmt.Errorf("a GIF plays at most %d frames a second; lower --fps, or write an .apng", gifanim.MaxRate)
	}
	return o.Display.Check()
}
