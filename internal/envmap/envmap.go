// Package envmap reads, paints and prepares equirectangular environment maps.
package envmap

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/exr"
	"github.com/metatron-render/metatron/internal/kernel/vec"
	"github.com/metatron-render/metatron/internal/rgbe"
)

// brightest keeps sums and squares of radiance within float32.
const brightest = 1e18

// Map is radiance by direction, in linear Rec. 709. Its top row is +Y and its middle column +X.
type Map struct {
	Width, Height int
	Texels        []vec.Vec3
}

// Decode reads a Radiance or OpenEXR file, whichever its content says it is.
func Decode(data []byte) (*Map, error) {
	switch {
	case bytes.HasPrefix(data, []byte("#?")):
		width, height, texels, err := rgbe.Decode(data)
		return &Map{width, height, texels}, err
	case bytes.HasPrefix(data, []byte("\x76\x2f\x31\x01")):
		img, err := exr.Decode(data)
		if err != nil {
			return nil, err
		}
		return fromEXR(img)
	}
	return nil, errors.New("not a Radiance (.hdr) or OpenEXR image")
}

func fromEXR(img *exr.Image) (*Map, error) {
	red, green, blue := img.Channel("R"), img.Channel("G"), img.Channel("B")
	if red == nil || green == nil || blue == nil {
		return nil, errors.New("an environment needs the channels R, G and B")
	}
	if img.Chromaticities != nil {
		return nil, fmt.Errorf("its chromaticities %v are not those of Rec. 709", *img.Chromaticities)
	}
	m := &Map{img.Width, img.Height, make([]vec.Vec3, len(red))}
	for i := range m.Texels {
		m.Texels[i] = vec.V3(red[i], green[i], blue[i])
	}
	return m, nil
}

// Repair sets what is negative, infinite or NaN to zero, and returns how many texels it changed.
func (m *Map) Repair() (repaired int) {
	mend := func(v float32) float32 {
		if v >= 0 && v <= math.MaxFloat32 {
			return min(v, brightest)
		}
		return 0
	}
	for i, texel := range m.Texels {
		if m.Texels[i] = vec.V3(mend(texel.X), mend(texel.Y), mend(texel.Z)); m.Texels[i] != texel {
			repaired++
		}
	}
	return repaired
}

// Scale multiplies the radiance.
func (m *Map) Scale(factor float32) {
	for i := range m.Texels {
		m.Texels[i] = m.Texels[i].Scale(factor).Min(vec.Splat3(brightest))
	}
}

// eachTexel visits the texels in order, with the direction of each one's centre and its solid angle.
func (m *Map) eachTexel(visit func(i int, direction vec.Vec3, solidAngle float64)) {
	around := make([]vec.Vec2, m.Width)
	for x := range around {
		sin, cos := math.Sincos(2 * math.Pi * ((float64(x)+0.5)/float64(m.Width) - 0.5))
		around[x] = vec.V2(float32(cos), float32(sin))
	}
	step := math.Pi / float64(m.Height)
	for y := range m.Height {
		sin, cos := math.Sincos((float64(y) + 0.5) * step)
		solidAngle := 4 * math.Pi * sin * math.Sin(step/2) / float64(m.Width)
		for x, a := range around {
			visit(y*m.Width+x, vec.V3(float32(sin)*a.X, float32(cos), float32(sin)*a.Y), solidAngle)
		}
	}
}
