package request

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/option"
)

// Outputs are the files that an image is to become. Package outfile writes them.
type Outputs struct {
	Images  []string
	Stats   string
	Display metatron.Display
	EXR     metatron.EXROptions

	exposed bool // whether --exposure was given
}

// AddFlags adds the flags that name the images and say how to write them, for a command that reads its
// image from files.
func (o *Outputs) AddFlags(flags *pflag.FlagSet) {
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
	o.Display.Exposure, o.Display.AutoExposure, o.exposed = stops, !isNumber, true
	return nil
}

// DisplayOf returns how an image is to be shown.
func (o *Outputs) DisplayOf(img *metatron.Image) metatron.Display {
	display := o.Display
	if !o.exposed {
		display.AutoExposure = img.DefaultDisplay().AutoExposure
	}
	return display
}

// Has reports whether any image has a format, such as ".png".
func (o *Outputs) Has(format string) bool {
	return slices.ContainsFunc(o.Images, func(path string) bool { return FormatOf(path) == format })
}

// FormatOf returns the extension of a path in lower case.
func FormatOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Paths returns the names of all the files.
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
		if format := FormatOf(path); format != ".exr" && format != ".png" {
			return fmt.Errorf("%s: an output's name must end in .exr or .png", path)
		}
	}
	return o.Display.Check()
}
