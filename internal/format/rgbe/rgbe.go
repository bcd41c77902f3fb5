// Package rgbe reads Radiance pictures (.hdr), in which three 8-bit mantissas share an exponent.
//
// The format is from Greg Ward, "Real Pixels", Graphics Gems II, 1991: lines of text, an empty line,
// the resolution, and scanlines that may be run-length coded.
package rgbe

import (
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// A FormatError reports that the input is not a valid Radiance picture.
type FormatError string

func (e FormatError) Error() string { return "malformed Radiance file: " + string(e) }

func malformed(format string, args ...any) error { return FormatError(fmt.Sprintf(format, args...)) }

// An UnsupportedError names a valid feature of Radiance pictures that this package cannot read.
type UnsupportedError string

func (e UnsupportedError) Error() string { return "unsupported Radiance feature: " + string(e) }

// Decode returns a picture's linear RGB pixels, row after row from the top, whichever way the file
// orders them. They are divided by its EXPOSURE, which restores the radiance that was measured.
// An error is a [FormatError], an [UnsupportedError] or a [memory.Error].
func Decode(data []byte) (width, height int, pixels []vec.Vec3, err error) {
	h, body, err := readHeader(data)
	if err != nil {
		return 0, 0, nil, err
	}

	// Runs let a few bytes stand for any number of pixels, so the file's length proves nothing.
	// A first pass shows that the pixels are all there before they are allocated.
	if err := h.scan(body, func(int, []pixel) {}); err != nil {
		return 0, 0, nil, err
	}
	if pixels, err = memory.Make[vec.Vec3](fmt.Sprintf("an image of %dx%d", h.width, h.height), h.width*h.height); err != nil {
		return 0, 0, nil, err
	}
	scales := scaleTable(h.exposure)
	err = h.scan(body, func(i int, line []pixel) {
		at := h.first + i*h.lines.step
		for _, p := range line {
			pixels[at] = vec.V3(float32(p[0]), float32(p[1]), float32(p[2])).Scale(scales[p[3]])
			at += h.along.step
		}
	})
	return h.width, h.height, pixels, err
}

// Pixels returns the size of the picture that [Decode] would give, from the start of a file, or 0 if that is no header.
func Pixels(start []byte) int {
	h, _, err := readHeader(start)
	if err != nil {
		return 0
	}
	return h.width * h.height
}

// scan decodes each scanline in turn.
func (h *header) scan(body []byte, use func(i int, line []pixel)) (err error) {
	line := make([]pixel, h.along.count)
	for i := range h.lines.count {
		if body, err = readScanline(line, body); err != nil {
			return malformed("scanline %d %v", i, err)
		}
		use(i, line)
	}
	return nil
}

// scaleTable returns the value of a mantissa's unit for each exponent; exponent 0 is black. Radiance
// adds half a unit to the mantissa. Like OpenImageIO we do not, so that a written 1 reads as 1.
func scaleTable(exposure float64) (scales [256]float32) {
	const bias, mantissaBits = 128, 8
	for e := 1; e < len(scales); e++ {
		scales[e] = float32(min(math.Ldexp(1/exposure, e-bias-mantissaBits), math.MaxFloat32/256))
	}
	return scales
}
