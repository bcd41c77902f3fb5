package compare

import (
	"image"
	"image/color"
)

// HeatMap shows where the images differ, from black through purple and orange to pale yellow, with a
// cyan frame around the region. After a statistical test it shows the local difference in units of the
// noise, and otherwise FLIP. It is nil if the sizes differ.
func (r *Result) HeatMap() image.Image {
	if r.heat == nil {
		return nil
	}
	picture := image.NewNRGBA(image.Rect(0, 0, r.width, r.height))
	for i, heat := range r.heat() {
		picture.SetNRGBA(i%r.width, i/r.width, glow(heat))
	}
	if at := r.Region; at != nil {
		cyan := color.NRGBA{0, 255, 255, 255}
		left, top, right, bottom := at.X-1, at.Y-1, at.X+at.Width, at.Y+at.Height
		for x := left; x <= right; x++ {
			picture.SetNRGBA(x, top, cyan)
			picture.SetNRGBA(x, bottom, cyan)
		}
		for y := top; y <= bottom; y++ {
			picture.SetNRGBA(left, y, cyan)
			picture.SetNRGBA(right, y, cyan)
		}
	}
	return picture
}

// marks returns heat that is 1 at the given pixels.
func (r *Result) marks(pixels []int) func() []float32 {
	return func() []float32 {
		heat := make([]float32, r.width*r.height)
		for _, i := range pixels {
			heat[i] = 1
		}
		return heat
	}
}

// glow is a ramp whose lightness rises steadily, so that it reads in grey too.
func glow(heat float32) color.NRGBA {
	stops := [...][3]float32{{0, 0, 0}, {70, 20, 110}, {180, 50, 110}, {250, 140, 70}, {255, 250, 190}}
	at := min(max(heat, 0), 1) * float32(len(stops)-1)
	i := min(int(at), len(stops)-2)
	mix := func(c int) uint8 { return uint8(stops[i][c] + (at-float32(i))*(stops[i+1][c]-stops[i][c]) + 0.5) }
	return color.NRGBA{mix(0), mix(1), mix(2), 255}
}
