package batch

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"path/filepath"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// The layout of a contact sheet, in pixels.
const (
	pictureWidth, pictureHeight = 240, 180
	labelHeight, labelSize      = 22, 13
	gap                         = 8
	cellWidth, cellHeight       = pictureWidth + gap, pictureHeight + labelHeight + gap
	cellsPerPage                = 400
)

var (
	paper    = image.NewUniform(color.Gray{0x20})
	backdrop = image.NewUniform(color.Gray{0x38})
	ink      = image.NewUniform(color.Gray{0xe8})
	redInk   = image.NewUniform(color.RGBA{0xff, 0x70, 0x60, 0xff})
)

func (b *Batch) sheetPages() int {
	if b.Sheet == "" {
		return 0
	}
	return (len(b.jobs) + cellsPerPage - 1) / cellsPerPage
}

func (b *Batch) sheetPath(page int) string {
	if page == 0 {
		return b.Sheet
	}
	return fmt.Sprintf("%s-%d%s", stem(b.Sheet), page+1, filepath.Ext(b.Sheet))
}

// drawSheets reads the images back from the disk, so that those of skipped jobs are shown too.
func (b *Batch) drawSheets(ctx context.Context, results []Result) error {
	for page := range b.sheetPages() {
		first := page * cellsPerPage
		sheet, err := drawSheet(ctx, b.jobs[first:min(first+cellsPerPage, len(b.jobs))], results[first:])
		if err != nil {
			return err
		}
		if err := writeFile(b.sheetPath(page), func(w io.Writer) error { return png.Encode(w, sheet) }); err != nil {
			return err
		}
	}
	return nil
}

func drawSheet(ctx context.Context, jobs []job, results []Result) (*image.RGBA, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: labelSize, DPI: 72})
	if err != nil {
		return nil, err
	}
	columns := int(math.Ceil(math.Sqrt(float64(len(jobs)))))
	rows := (len(jobs) + columns - 1) / columns
	sheet := image.NewRGBA(image.Rect(0, 0, gap+columns*cellWidth, gap+rows*cellHeight))
	draw.Draw(sheet, sheet.Rect, paper, image.Point{}, draw.Src)

	for i := 0; i < len(jobs) && ctx.Err() == nil; i++ {
		frame := image.Rect(0, 0, pictureWidth, pictureHeight).Add(image.Pt(gap+i%columns*cellWidth, gap+i/columns*cellHeight))
		draw.Draw(sheet, frame, backdrop, image.Point{}, draw.Src)
		pen := font.Drawer{Dst: sheet, Src: redInk, Face: face}
		if results[i].Status == Failed { // an image from an earlier run would mislead
			writeCentred(&pen, "failed", frame, frame.Min.Y+pictureHeight/2)
		} else if picture, err := readPicture(&jobs[i].shot); err != nil {
			writeCentred(&pen, "unreadable", frame, frame.Min.Y+pictureHeight/2)
		} else {
			draw.CatmullRom.Scale(sheet, fit(picture.Bounds().Size(), frame), picture, picture.Bounds(), draw.Over, nil)
			pen.Src = ink
		}
		writeCentred(&pen, jobs[i].name, frame, frame.Max.Y+labelSize+3)
	}
	return sheet, ctx.Err()
}

// fit returns the largest rectangle of a shape in the middle of a frame.
func fit(size image.Point, frame image.Rectangle) image.Rectangle {
	scale := min(float64(frame.Dx())/float64(size.X), float64(frame.Dy())/float64(size.Y))
	size = image.Pt(int(max(math.Round(scale*float64(size.X)), 1)), int(max(math.Round(scale*float64(size.Y)), 1)))
	return image.Rectangle{Max: size}.Add(frame.Min).Add(frame.Size().Sub(size).Div(2))
}

// writeCentred shortens text that is too wide in its middle, since names differ at either end.
func writeCentred(pen *font.Drawer, text string, frame image.Rectangle, baseline int) {
	runes := []rune(text)
	for keep := min(len(runes)/2, frame.Dx()/4); keep > 0 && pen.MeasureString(text).Ceil() > frame.Dx(); keep-- {
		text = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	pen.Dot = fixed.P(frame.Min.X+(frame.Dx()-pen.MeasureString(text).Ceil())/2, baseline)
	pen.DrawString(text)
}

// readPicture returns a job's first image, with an EXR developed as its PNG would be.
func readPicture(shot *request.Shot) (image.Image, error) {
	defer memory.Cap(shot.Options.MaxMemory)()
	outputs := &shot.Outputs
	data, err := files.ReadFile(outputs.Images[0])
	if err != nil {
		return nil, err
	}
	if config, _, err := image.DecodeConfig(bytes.NewReader(data)); err == nil {
		const perPixel, perRow = 8, 32 * pictureWidth // scaling takes the second
		if err := memory.Check("the picture", config.Height*(perPixel*config.Width+perRow)); err != nil {
			return nil, err
		}
	}
	switch request.FormatOf(outputs.Images[0]) {
	case ".png", ".apng":
		return png.Decode(bytes.NewReader(data))
	case ".jpg":
		return jpeg.Decode(bytes.NewReader(data))
	case ".gif":
		return gif.Decode(bytes.NewReader(data))
	}
	img, err := metatron.DecodeEXR(data)
	if err != nil {
		return nil, err
	}
	return img.Develop(outputs.DisplayOf(img))
}
