package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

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

// check finds before the render what would go wrong after it.
func (o *outputs) check(scene, environment string) error {
	if len(o.images) == 0 {
		name := filepath.Base(scene)
		o.images = []string{strings.TrimSuffix(name, filepath.Ext(name)) + ".png"}
	}
	for _, path := range o.images {
		if format := formatOf(path); format != ".exr" && format != ".png" {
			return fmt.Errorf("%s: an output's name must end in .exr or .png", path)
		}
	}
	paths := slices.Clone(o.images)
	if o.stats != "" {
		paths = append(paths, o.stats)
	}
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
func (o *outputs) write(cmd *cobra.Command, img *metatron.Image) error {
	var files []atomicfile.Output
	add := func(path string, write func(io.Writer) error) {
		files = append(files, atomicfile.Output{Path: path, Write: func(w io.Writer) error {
			if err := write(w); err != nil {
				return err
			}
			return cmd.Context().Err()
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
	if i := slices.IndexFunc(o.images, func(path string) bool { return formatOf(path) == ".png" }); i >= 0 {
		o.hint(cmd.ErrOrStderr(), o.images[i], img)
	}
	return nil
}

// hint says what to do about a picture that shows nothing.
func (o *outputs) hint(w io.Writer, path string, img *metatron.Image) {
	picture, err := img.Develop(o.display)
	if err != nil {
		return
	}
	switch extreme := tonemap.Extreme(picture); {
	case extreme == "black" && (o.display.AutoExposure || tonemap.Meter(img.Pix) < 1):
		report(w, fmt.Sprintf("hint: %s is nearly all black; try --env studio, or another camera", path))
	case extreme != "" && !o.display.AutoExposure:
		report(w, fmt.Sprintf("hint: %s is nearly all %s; try --exposure auto", path, extreme))
	}
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
