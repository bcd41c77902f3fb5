package request

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/color/tonemap"
)

// Outputs are the files that an image is to become.
type Outputs struct {
	Images  []string
	Stats   string
	Display metatron.Display
	EXR     metatron.EXROptions

	exposed bool // whether --exposure was given
}

// AddFlags adds the flags that name the images and say how to write them.
func (o *Outputs) AddFlags(flags *pflag.FlagSet) {
	flags.StringArrayVarP(&o.Images, "output", "o", nil, "write this .exr or .png `FILE`; may be repeated")
	flags.Var(exposureFlag{o}, "exposure", "brighten a PNG by this many stops, or meter it")
	flags.StringVar(&o.Display.Tonemap, "tonemap", "neutral", "tone `CURVE` of a PNG: neutral, agx, aces or linear")
	flags.BoolVar(&o.EXR.Half, "half", false, "store an EXR's colour in 16-bit floats")
}

// DisplayOf returns how an image is to be shown.
func (o *Outputs) DisplayOf(img *metatron.Image) metatron.Display {
	display := o.Display
	if !o.exposed {
		display.AutoExposure = img.DefaultDisplay().AutoExposure
	}
	return display
}

func (o *Outputs) has(format string) bool {
	return slices.ContainsFunc(o.Images, func(path string) bool { return formatOf(path) == format })
}

func formatOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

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

func (o *Outputs) checkFormats() error {
	for _, path := range o.Images {
		if format := formatOf(path); format != ".exr" && format != ".png" {
			return fmt.Errorf("%s: an output's name must end in .exr or .png", path)
		}
	}
	return o.Display.Check()
}

// Check makes sure that the files can be written, and that none is one of the inputs.
func (o *Outputs) Check(inputs ...string) error {
	if err := o.checkFormats(); err != nil {
		return err
	}
	paths := o.Paths()
	for i, path := range paths {
		if slices.ContainsFunc(paths[:i], sameFile(path)) {
			return fmt.Errorf("%s: named twice as an output", path)
		}
		if slices.ContainsFunc(inputs, sameFile(path)) {
			return fmt.Errorf("%s: writing it would destroy an input", path)
		}
		if err := files.Check(path); err != nil {
			return err
		}
	}
	return nil
}

func sameFile(a string) func(b string) bool {
	return func(b string) bool {
		first, errA := os.Stat(a)
		second, errB := os.Stat(b)
		return filepath.Clean(a) == filepath.Clean(b) || errA == nil && errB == nil && os.SameFile(first, second)
	}
}

// Write replaces all the outputs, or none of them.
func (o *Outputs) Write(ctx context.Context, img *metatron.Image) error {
	defer profile.Begin(ctx, "write")()
	var outputs []files.Output
	add := func(path string, write func(io.Writer) error) {
		outputs = append(outputs, files.Output{Path: path, Write: func(w io.Writer) error {
			if err := write(w); err != nil {
				return err
			}
			return ctx.Err()
		}})
	}
	for _, path := range o.Images {
		if formatOf(path) == ".exr" {
			add(path, func(w io.Writer) error { return img.WriteEXR(w, o.EXR) })
		} else {
			add(path, func(w io.Writer) error { return img.WritePNG(w, o.DisplayOf(img)) })
		}
	}
	if o.Stats != "" {
		add(o.Stats, func(w io.Writer) error { return WriteJSON(w, img.Stats) })
	}
	if err := files.Write(outputs...); err != nil {
		return fmt.Errorf("%w: %w", metatron.ErrStorage, err)
	}
	return nil
}

// Hint says what to do about a PNG that shows nothing, if there is one.
func (o *Outputs) Hint(img *metatron.Image) string {
	if !o.has(".png") {
		return ""
	}
	display := o.DisplayOf(img)
	picture, err := img.Develop(display)
	if err != nil {
		return ""
	}
	switch extreme := tonemap.Extreme(picture); {
	case extreme == "black" && (display.AutoExposure || tonemap.Meter(img.Pix) < 1):
		return "the picture is nearly all black; try --env studio, or another camera"
	case extreme != "" && !display.AutoExposure:
		return fmt.Sprintf("the picture is nearly all %s; try --exposure auto", extreme)
	}
	return ""
}

// WriteJSON writes a value as indented JSON.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
