// Package envmap reads, paints and prepares equirectangular environment maps.
package envmap

import (
	"bytes"
	"errors"
	"math"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/format/rgbe"
)

// brightest keeps sums and squares of radiance within float32.
const brightest = 1e18

// Map is radiance by direction, in linear Rec. 709. Its top row is +Y and its middle column +X.
type Map struct {
	Width, Height int
	Texels        []vec.Vec3
}

// Decode reads a Radiance or OpenEXR file, whichever its content says it is. It uses at most the given
// number of threads; 0 means every core.
func Decode(data []byte, threads int) (*Map, error) {
	switch {
	case bytes.HasPrefix(data, []byte("#?")):
		width, height, texels, err := rgbe.Decode(data)
		return &Map{width, height, texels}, err
	case bytes.HasPrefix(data, []byte("\x76\x2f\x31\x01")):
		img, err := exr.Decode(data, threads)
		if err != nil {
			return nil, err
		}
		return fromEXR(img)
	}
	return nil, errors.New("not a Radiance (.hdr) or OpenEXR image")
}

func fromEXR(img *exr.Image) (*Map, error) {
	if img.CubeMap {
		return nil, errors.New("it is a cube map, and an environment must be a latitude-longitude map; `exrenvmap -l` converts it")
	}
	red, green, blue, err := img.RGB()
	if err != nil {
		return nil, err
	}
	texels, err := memory.Make[vec.Vec3]("the map", len(red))
	if err != nil {
		return nil, err
	}
	m := &Map{img.Width, img.Height, texels}
	for i := range m.Texels {
		m.Texels[i] = vec.V3(red[i], green[i], blue[i])
	}
	if img.Chromaticities != nil {
		return m, m.clipToGamut(img)
	}
	return m, nil
}

// clipToGamut removes the negatives that the conversion to Rec. 709 made of sound colours in source.
// They are no fault of the file, so [Map.Repair] should not find them.
func (m *Map) clipToGamut(source *exr.Image) error {
	red, green, blue, err := source.NativeRGB()
	for i := range red {
		if min(red[i], green[i], blue[i]) >= 0 {
			m.Texels[i] = m.Texels[i].Max(vec.Vec3{})
		}
	}
	return err
}

// Repair mends what is negative, infinite or NaN, and returns how many texels it changed. +Inf is light
// that overflowed, as in a sun, so it takes the value of the brightest finite neighbour. The rest
// becomes zero.
func (m *Map) Repair() (repaired int) {
	mend := func(v float32) float32 {
		switch {
		case v > math.MaxFloat32:
			return v
		case v >= 0:
			return min(v, brightest)
		}
		return 0
	}
	overflowed := false
	for i, texel := range m.Texels {
		m.Texels[i] = vec.V3(mend(texel.X), mend(texel.Y), mend(texel.Z))
		infinite := m.Texels[i].Greatest() > brightest
		if infinite || m.Texels[i] != texel {
			repaired++
		}
		overflowed = overflowed || infinite
	}
	if overflowed {
		m.fillOverflow(func(i int) *float32 { return &m.Texels[i].X })
		m.fillOverflow(func(i int) *float32 { return &m.Texels[i].Y })
		m.fillOverflow(func(i int) *float32 { return &m.Texels[i].Z })
	}
	return repaired
}

// fillOverflow replaces the infinities in one component. Each connected patch of them takes the
// greatest value on its rim, so that the middle of a wide sun is filled too.
func (m *Map) fillOverflow(component func(texel int) *float32) {
	var patch []int
	join := func(i int) { // zero marks it as found, and adds nothing to the rim
		*component(i), patch = 0, append(patch, i)
	}
	for first := range m.Texels {
		if *component(first) <= brightest {
			continue
		}
		var rim float32
		patch = patch[:0]
		join(first)
		for next := 0; next < len(patch); next++ {
			for _, i := range m.neighborhood(patch[next]) {
				if v := *component(i); v > brightest {
					join(i)
				} else {
					rim = max(rim, v)
				}
			}
		}
		for _, i := range patch {
			*component(i) = rim
		}
	}
}

// neighborhood returns the 3×3 texels around texel i. They wrap around the seam, and stop at the poles.
func (m *Map) neighborhood(i int) (texels [9]int) {
	for n := range texels {
		x, y := i%m.Width+n%3-1, i/m.Width+n/3-1
		texels[n] = min(max(y, 0), m.Height-1)*m.Width + (x+m.Width)%m.Width
	}
	return texels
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
