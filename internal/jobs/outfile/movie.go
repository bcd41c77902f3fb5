package outfile

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"io"
	"slices"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/gifanim"
	"github.com/metatron-render/metatron/internal/format/pngtext"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// Reel collects the frames of a sequence for its movies. It keeps them as PNG files, which take little memory.
type Reel struct {
	// Length is how many frames there will be, so that a sequence that cannot fit is refused at its start.
	Length int
	frames [][]byte
}

// Add appends a frame, if the outputs have a movie.
func (r *Reel) Add(o *request.Outputs, img *metatron.Image) error {
	if len(o.Movies) == 0 {
		return nil
	}
	if err := spareInputs(o.Movies, img.Inputs); err != nil {
		return err
	}
	var file bytes.Buffer
	if err := img.WritePNG(&file, o.DisplayOf(img)); err != nil {
		return err
	}
	r.frames = append(r.frames, bytes.Clone(file.Bytes())) // without the buffer's spare room
	if len(r.frames) > 1 {
		return nil
	}
	each := file.Len()
	if slices.ContainsFunc(o.Movies, func(path string) bool { return request.FormatOf(path) == ".gif" }) {
		each += img.Width * img.Height
	}
	return memory.Check(fmt.Sprintf("%s: %d frames", o.Movies[0], r.Length), each*r.Length)
}

// Write writes the movies.
func (r *Reel) Write(ctx context.Context, o *request.Outputs) error {
	return WriteMovies(ctx, o, len(r.frames), func(i int) ([]byte, error) { return r.frames[i], nil })
}

// WriteMovies joins count frames, which are PNG files, into each of the outputs' movies.
func WriteMovies(ctx context.Context, o *request.Outputs, count int, file func(frame int) ([]byte, error)) error {
	if len(o.Movies) == 0 {
		return nil
	}
	defer profile.Begin(ctx, "write movies")()
	var bounds image.Rectangle
	frame := func(i int) (*image.NRGBA, error) {
		data, err := file(i)
		if err != nil {
			return nil, err
		}
		picture, err := decodeFrame(data)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			bounds = picture.Rect
		}
		if picture.Rect != bounds {
			return nil, fmt.Errorf("its frames differ in size, as the camera's aspect changes; give --size %dx%d", bounds.Dx(), bounds.Dy())
		}
		return picture, ctx.Err()
	}
	var outputs []files.Output
	for _, path := range o.Movies {
		outputs = append(outputs, files.Output{Path: path, Write: func(w io.Writer) error {
			return encodeMovie(w, request.FormatOf(path), count, frame, o.FrameRate)
		}})
	}
	if err := files.Write(outputs...); err != nil {
		return files.StorageError(err)
	}
	return nil
}

func decodeFrame(data []byte) (*image.NRGBA, error) {
	const copies = 5 // decoded, converted, and then compressed or dithered
	if err := memory.Check("a frame", copies*bitmap.Measure(data).Bytes()); err != nil {
		return nil, err
	}
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	picture, ok := decoded.(*image.NRGBA)
	if !ok {
		picture = image.NewNRGBA(decoded.Bounds())
		draw.Draw(picture, picture.Rect, decoded, image.Point{}, draw.Src)
	}
	return picture, nil
}

func encodeMovie(w io.Writer, format string, count int, frame func(int) (*image.NRGBA, error), rate float64) error {
	if format == ".apng" {
		return pngtext.EncodeAnimation(w, count, frame, rate)
	}
	return gifanim.Encode(w, count, func(i int) (*image.NRGBA, error) {
		picture, err := frame(i)
		if err == nil {
			tonemap.FlattenOnWhite(picture) // a GIF's one bit of alpha would leave jagged edges and no shadow
		}
		return picture, err
	}, rate)
}
