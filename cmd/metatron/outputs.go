package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/atomicfile"
	"github.com/metatron-render/metatron/internal/tonemap"
)

// outputs are the files that a render is to leave.
type outputs struct {
	images  []string
	stats   string
	display metatron.Display
	exr     metatron.EXROptions
}

func formatOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (o *outputs) paths() []string {
	if o.stats == "" {
		return o.images
	}
	return append(slices.Clone(o.images), o.stats)
}

func (o outputs) renamed(rename func(path string) string) outputs {
	o.images, o.stats = slices.Clone(o.images), rename(o.stats)
	for i, path := range o.images {
		o.images[i] = rename(path)
	}
	return o
}

// check finds before the render what would go wrong after it.
func (o *outputs) check(scene, environment string) error {
	for _, path := range o.images {
		if format := formatOf(path); format != ".exr" && format != ".png" {
			return fmt.Errorf("%s: an output's name must end in .exr or .png", path)
		}
	}
	paths := o.paths()
	for i, path := range paths {
		if slices.ContainsFunc(paths[:i], sameFile(path)) {
			return fmt.Errorf("%s: named twice as an output", path)
		}
		if slices.ContainsFunc([]string{scene, environment}, sameFile(path)) {
			return fmt.Errorf("%s: writing it would destroy an input", path)
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return o.display.Check()
}

func sameFile(a string) func(b string) bool {
	return func(b string) bool {
		first, errA := os.Stat(a)
		second, errB := os.Stat(b)
		return filepath.Clean(a) == filepath.Clean(b) || errA == nil && errB == nil && os.SameFile(first, second)
	}
}

// write replaces all the outputs, or none of them.
func (o *outputs) write(ctx context.Context, img *metatron.Image) error {
	var files []atomicfile.Output
	add := func(path string, write func(io.Writer) error) {
		files = append(files, atomicfile.Output{Path: path, Write: func(w io.Writer) error {
			if err := write(w); err != nil {
				return err
			}
			return ctx.Err()
		}})
	}
	for _, path := range o.images {
		if formatOf(path) == ".exr" {
			add(path, func(w io.Writer) error { return img.WriteEXR(w, o.exr) })
		} else {
			add(path, func(w io.Writer) error { return img.WritePNG(w, o.display) })
		}
	}
	if o.stats != "" {
		add(o.stats, func(w io.Writer) error { return writeJSON(w, img.Stats) })
	}
	if err := atomicfile.Write(files...); err != nil {
		return systemError{err}
	}
	return nil
}

// hint says what to do about a PNG that shows nothing, if there is one.
func (o *outputs) hint(img *metatron.Image) string {
	if !slices.ContainsFunc(o.images, func(path string) bool { return formatOf(path) == ".png" }) {
		return ""
	}
	picture, err := img.Develop(o.display)
	if err != nil {
		return ""
	}
	switch extreme := tonemap.Extreme(picture); {
	case extreme == "black" && (o.display.AutoExposure || tonemap.Meter(img.Pix) < 1):
		return "the picture is nearly all black; try --env studio, or another camera"
	case extreme != "" && !o.display.AutoExposure:
		return fmt.Sprintf("the picture is nearly all %s; try --exposure auto", extreme)
	}
	return ""
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
