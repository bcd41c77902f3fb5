// Package compare decides whether two images are the same picture, allowing for the noise of a render.
// docs/compare.md describes the method and its measured rates.
package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
)

// Result is the verdict. It marshals to the output of `metatron compare --json`.
type Result struct {
	Same bool `json:"same"`
	// Test names what decided: "size", "finite", "alpha", "limits", "statistical" or "exact".
	Test string `json:"test"`
	// Message is one line: where the images differ and by how much, or why they count as the same.
	Message  string   `json:"message"`
	Warnings []string `json:"warnings"`
	// Metrics are left zero if the images cannot be measured: see [Result.Measured].
	Metrics Metrics `json:"metrics,omitzero"`
	// Region is where the images differ most surely. It is nil if they are the same, or differ in size.
	Region *Region `json:"region,omitempty"`
	// Noise is nil unless a statistical test of colour was made.
	Noise *Noise `json:"noise,omitempty"`

	width, height int
	heat          func() []float32 // from 0 to 1 at each pixel
	views         []view           // of the statistical test that decided, if one did
}

// Region is a rectangle of pixels, from the top left.
type Region struct {
	X      int `json:"x"`
	Y      int `json:"y"`
	Width  int `json:"width"`
	Height int `json:"height"`
}

func (r Region) String() string {
	if r.Width*r.Height == 1 {
		return fmt.Sprintf("pixel (%d, %d)", r.X, r.Y)
	}
	return fmt.Sprintf("the %dx%d pixels from (%d, %d)", r.Width, r.Height, r.X, r.Y)
}

// Measured reports whether the images have one size and are finite, so that there are metrics.
func (r *Result) Measured() bool { return r.Metrics != Metrics{} }

// Compare judges test against reference. A different size, a value that is not finite and a changed
// alpha always fail. Colour is then judged by the limits if there are any, by a statistical test if
// either image has variance, and otherwise must be equal but for rounding.
func Compare(reference, test *Image, limits Limits) *Result {
	r := &Result{Same: true, Warnings: []string{}, width: test.Width, height: test.Height}
	if reference.Width != test.Width || reference.Height != test.Height {
		r.fail("size", nil, "the sizes differ: the reference is %dx%d and the test image %dx%d", reference.Width, reference.Height, test.Width, test.Height)
		return r
	}
	if r.judgeFinite("test image", test); r.Same {
		r.judgeFinite("reference", reference)
	}
	if !r.Same {
		return r
	}
	if (reference.display == nil) != (test.display == nil) {
		r.warn("only one image is a PNG, so the other was tone-mapped like it")
	}
	reference, test = reference.shownLike(test).clippedLike(test), test.shownLike(reference).clippedLike(reference)

	metrics, flip := measure(reference, test)
	r.Metrics, r.heat = metrics, func() []float32 { return flip }
	switch r.judgeAlpha(reference, test); {
	case !r.Same:
	case limits != Limits{}:
		r.judgeLimits(limits)
	case reference.hasVariance() || test.hasVariance():
		r.judgeNoise(reference, test)
	default:
		r.judgeExactly(reference, test)
	}
	return r
}

func (r *Result) pass(test, message string) { r.Test, r.Message = test, message }

func (r *Result) fail(test string, where *Region, format string, args ...any) {
	r.Same, r.Test, r.Region, r.Message = false, test, where, fmt.Sprintf(format, args...)
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) judgeFinite(name string, img *Image) {
	broken := img.broken()
	if len(broken) == 0 {
		return
	}
	first := Region{broken[0] % r.width, broken[0] / r.width, 1, 1}
	r.fail("finite", &first, "the %s has NaN or infinity in %d of its pixels, first at %v", name, len(broken), first)
	r.heat = sync.OnceValue(r.marks(broken))
}

func (r *Result) judgeLimits(limits Limits) {
	faults := limits.exceeded(r.Metrics)
	if len(faults) == 0 {
		r.pass("limits", "the images agree within the limits")
		return
	}
	worst := Region{r.Metrics.MaxErrorAt[0], r.Metrics.MaxErrorAt[1], 1, 1}
	r.fail("limits", &worst, "%s; the images differ most at %v, by %.4g", strings.Join(faults, "; "), worst, r.Metrics.MaxError)
}

// Differences this small are rounding: that of half floats, of another device's arithmetic, or of a PNG.
const (
	relativeRounding = 0.002   // of a pixel's brightest channel, since a spectrum feeds all three
	halfRounding     = 0x1p-24 // the step between the smallest halves
	pictureRounding  = 1.5 / 255
)

// rounding returns the difference in colour that means nothing at a pixel.
func rounding(a, b *Image, i int) float64 {
	if a.display != nil {
		return pictureRounding
	}
	least := 0x1p-126 // GPUs flush what is smaller to zero
	if a.half || b.half {
		least = halfRounding
	}
	return least + relativeRounding*(a.brightest(i)+b.brightest(i))/2
}

func (r *Result) judgeExactly(reference, test *Image) {
	var columns, rows []int
	for i := range r.width * r.height {
		differs := func(c int) bool {
			return math.Abs(test.stored(c, i)-reference.stored(c, i)) > rounding(reference, test, i)
		}
		if differs(0) || differs(1) || differs(2) {
			columns, rows = append(columns, i%r.width), append(rows, i/r.width)
		}
	}
	if len(rows) == 0 {
		r.pass("exact", "the images are equal, to within rounding")
		return
	}
	left, top := slices.Min(columns), slices.Min(rows)
	bounds := Region{left, top, slices.Max(columns) + 1 - left, slices.Max(rows) + 1 - top}
	r.fail("exact", &bounds, "the images differ by up to %.4g, in %d of %v", r.Metrics.MaxError, len(rows), bounds)
	r.warn("without variance, noise counts as a difference: render both as EXR with --aov variance, or set a limit")
}
