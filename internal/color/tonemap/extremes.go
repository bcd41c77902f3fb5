package tonemap

import (
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// BlowsOut reports whether most of an image is so bright that it shows as white. A metered one never is.
//
// Black and transparent pixels do not count. Nor does a plain background, which may be white on purpose, unless
// there is nothing else.
func (d Display) BlowsOut(r *Radiance) bool {
	curve, err := d.curve()
	if err != nil || d.AutoExposure {
		return false
	}
	const (
		overexposed = 1.5        // radiance; a curve that clips at 1 shows less as white too, but loses little
		white, pale = 0.95, 0.21 // 250 and 128 in sRGB, for the greatest and the least channel
		tolerance   = 0.05       // for the background's noise
	)
	var all, subject struct{ seen, blown int }
	gain := d.gain(r)
	background := gain * r.borderLuminance()
	for i := range r.Width * r.Height {
		rgb, seen := r.opaqueAt(i)
		rgb = rgb.Scale(gain)
		if !seen || rgb.Greatest() <= 0 {
			continue
		}
		var blown int
		if rgb.Greatest() > overexposed {
			if shown := curve.show(rgb); shown.Greatest() >= white && min(shown.X, shown.Y, shown.Z) >= pale {
				blown = 1
			}
		}
		all.seen, all.blown = all.seen+1, all.blown+blown
		if math.Abs(float64(rgb.Luminance()-background)) > float64(tolerance*background) {
			subject.seen, subject.blown = subject.seen+1, subject.blown+blown
		}
	}
	return 2*all.blown > all.seen && (2*subject.blown > subject.seen || 200*subject.seen < all.seen)
}

// IsBlack reports whether nearly all of an image that is opaque shows as black.
func (d Display) IsBlack(r *Radiance) bool {
	curve, err := d.curve()
	if err != nil {
		return false
	}
	const darkest = 0.0026 // between 8 and 9 in sRGB
	gain := d.gain(r)
	var seen, black int
	for i := range r.Width * r.Height {
		if rgb, opaque := r.opaqueAt(i); opaque {
			seen++
			if curve.show(rgb.Scale(gain)).Greatest() < darkest {
				black++
			}
		}
	}
	return seen > 0 && black*100 >= seen*99
}

// opaqueAt returns a pixel's straight colour, if it is at least half opaque.
func (r *Radiance) opaqueAt(pixel int) (rgb vec.Vec3, ok bool) {
	p := r.RGBA[4*pixel:]
	if p[3] < 0.5 {
		return vec.Vec3{}, false
	}
	return vec.V3(p[0], p[1], p[2]).Scale(1 / p[3]), true
}

// borderLuminance returns the median luminance along the image's edges.
func (r *Radiance) borderLuminance() float32 {
	var border []float32
	add := func(x, y int) {
		rgb, _ := r.opaqueAt(y*r.Width + x)
		border = append(border, rgb.Luminance())
	}
	for x := range r.Width {
		add(x, 0)
		add(x, r.Height-1)
	}
	for y := range r.Height {
		add(0, y)
		add(r.Width-1, y)
	}
	slices.Sort(border)
	return border[len(border)/2]
}
