package metatron

import (
	"fmt"
	"image"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// Limits bound the metrics of a [Comparison]: PSNR from below, and the others from above. One that is nil is not
// checked. If any is set, they decide in place of the statistical test.
type Limits struct{ RMSE, RelativeMSE, PSNR, MaxError, FLIP *float64 }

// Comparison is the verdict on two images. docs/compare.md describes the tests and the metrics.
type Comparison struct {
	Same bool
	// Test names what decided: "size", "finite", "alpha", "limits", "statistical" or "exact".
	Test string
	// Message is one line: where the images differ and by how much, or why they count as the same.
	Message  string
	Warnings []string
	// Region is where the images differ most surely. It is empty if they are the same, or differ in size.
	Region image.Rectangle
	// The metrics are all 0 if "size" or "finite" decided.
	RMSE, RelativeMSE, PSNR, MaxError, FLIP float64

	result *compare.Result
}

// HeatMap shows where the images differ. It is nil if their sizes do.
func (c *Comparison) HeatMap() image.Image {
	if c.result == nil {
		return nil
	}
	return c.result.HeatMap()
}

// Compare says whether two images are the same picture, as the command metatron compare would of their EXR files.
// If they have the AOV "variance", it allows for noise. Otherwise they must be equal but for rounding, or
// keep the limits. That images differ is no error.
func Compare(reference, test *Image, limits Limits) (*Comparison, error) {
	a, err := reference.comparable()
	if err != nil {
		return nil, fmt.Errorf("the reference: %w", err)
	}
	b, err := test.comparable()
	if err != nil {
		return nil, fmt.Errorf("the test image: %w", err)
	}
	return newComparison(a, b, limits)
}

// CompareFiles is [Compare] for two files, each of them an EXR or a PNG.
func CompareFiles(reference, test string, limits Limits) (*Comparison, error) {
	a, err := compare.Read(reference)
	if err != nil {
		return nil, err
	}
	b, err := compare.Read(test)
	if err != nil {
		return nil, err
	}
	return newComparison(a, b, limits)
}

func newComparison(reference, test *compare.Image, limits Limits) (*Comparison, error) {
	if err := compare.CheckMemory(reference, test); err != nil {
		return nil, err
	}
	r := compare.Compare(reference, test, compare.Limits(limits))
	c := &Comparison{
		Same: r.Same, Test: r.Test, Message: r.Message, Warnings: r.Warnings, result: r,
		RMSE: r.Metrics.RMSE, RelativeMSE: r.Metrics.RelativeMSE, PSNR: r.Metrics.PSNR, MaxError: r.Metrics.MaxError, FLIP: r.Metrics.FLIP,
	}
	if at := r.Region; at != nil {
		c.Region = image.Rect(at.X, at.Y, at.X+at.Width, at.Y+at.Height)
	}
	return c, nil
}

// comparable checks the image's shape first, since a program may have filled in its fields.
func (img *Image) comparable() (*compare.Image, error) {
	if img == nil {
		img = &Image{}
	}
	pixels := img.Width * img.Height
	if img.Width < 1 || img.Height < 1 || len(img.Pix) != 4*pixels {
		return nil, fmt.Errorf("it is %dx%d with %d values, and needs 4 for each of at least one pixel", img.Width, img.Height, len(img.Pix))
	}
	for name, plane := range img.Layers {
		if len(plane) != pixels {
			return nil, fmt.Errorf("its layer %q has %d values for %d pixels", name, len(plane), pixels)
		}
	}
	if err := memory.Check("the comparison", memory.Of[float32](len(img.Pix))); err != nil {
		return nil, err
	}
	return compare.FromEXR(img.asEXR(false))
}
