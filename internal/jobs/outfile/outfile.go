// Package outfile checks and writes the files that a request names.
package outfile

import (
	"context"
	"encoding/json"
	"image"
	"io"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// Write replaces all the outputs of one image, or none of them.
func Write(ctx context.Context, o *request.Outputs, img *metatron.Image) error {
	defer profile.Begin(ctx, "write")()
	if err := spareInputs(o.Paths(), img.Inputs); err != nil { // textures are known only now
		return err
	}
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
		add(path, func(w io.Writer) error { return encode(w, request.FormatOf(path), o, img) })
	}
	if o.Stats != "" {
		add(o.Stats, func(w io.Writer) error { return WriteJSON(w, img.Stats) })
	}
	if err := files.Write(outputs...); err != nil {
		return files.StorageError(err)
	}
	return nil
}

func encode(w io.Writer, format string, o *request.Outputs, img *metatron.Image) error {
	switch format {
	case ".exr":
		return img.WriteEXR(w, o.EXR)
	case ".png":
		return img.WritePNG(w, o.DisplayOf(img))
	case ".jpg":
		return img.WriteJPEG(w, o.DisplayOf(img), o.Quality)
	}
	return encodeMovie(w, format, 1, func(int) (*image.NRGBA, error) { return img.Develop(o.DisplayOf(img)) }, 1)
}

// WriteJSON writes a value as indented JSON.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
