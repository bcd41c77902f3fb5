package exr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
)

// RGB returns the colour of [Image.NativeRGB] in linear Rec. 709 with D65 white, by Bradford adaptation.
// Colours outside that gamut get negative components. A pixel that is not finite stays as it is, so
// that an infinity does not turn into NaN. What needs no conversion is not copied.
func (img *Image) RGB() (r, g, b []float32, err error) {
	r, g, b, err = img.NativeRGB()
	if err != nil || img.Chromaticities == nil || near(img.Chromaticities[:], rec709[:]) {
		return r, g, b, err
	}
	if gray := len(r) == 0 || &r[0] == &g[0]; gray { // in any colour space
		return r, g, b, nil
	}
	m, err := img.Chromaticities.toRec709()
	if err != nil {
		return nil, nil, nil, err
	}
	if err := memory.Check("converting the colours", memory.Of[float32](3*len(r))); err != nil {
		return nil, nil, nil, err
	}
	r, g, b = slices.Clone(r), slices.Clone(g), slices.Clone(b)
	for i := range r {
		if c := vec.V3(r[i], g[i], b[i]); c.IsFinite() {
			c = m.Direction(xform.Widen(c)).Narrow()
			r[i], g[i], b[i] = c.X, c.Y, c.Z
		}
	}
	return r, g, b, nil
}

// NativeRGB returns the colour in the image's own chromaticities. It is that of R, G and B, of the
// luminance and chroma Y, RY and BY, or of Y alone, which is returned three times. An image without
// these gives the first layer that has them, unless there is one named Combined, as Blender's are.
func (img *Image) NativeRGB() (r, g, b []float32, err error) {
	for _, layer := range img.layers() {
		channel := func(name string) []float32 { return img.Channel(layer + name) }
		if r, g, b = channel("R"), channel("G"), channel("B"); r != nil && g != nil && b != nil {
			return r, g, b, nil
		}
		switch y, ry, by := channel("Y"), channel("RY"), channel("BY"); {
		case y == nil || channel("X") != nil: // that Y would be a coordinate
		case ry != nil && by != nil:
			return cmp.Or(img.Chromaticities, &rec709).fromChroma(y, ry, by)
		case ry == nil && by == nil:
			return y, y, y, nil
		}
	}
	var names []string
	for _, c := range img.Channels {
		names = append(names, c.Name)
	}
	return nil, nil, nil, fmt.Errorf("there is no colour (R, G and B, or Y) among the channels %.200q", strings.Join(names, ", "))
}

// layers returns the prefixes of the channels' names, such as "diffuse.", the likeliest to be the picture first.
func (img *Image) layers() []string {
	var combined, others []string
	for _, c := range img.Channels {
		if layer := c.Name[:strings.LastIndexByte(c.Name, '.')+1]; strings.HasSuffix("."+layer, ".Combined.") {
			combined = append(combined, layer)
		} else {
			others = append(others, layer)
		}
	}
	return slices.Compact(slices.Concat([]string{""}, combined, others))
}

// fromChroma solves RY = (R-Y)/Y, BY = (B-Y)/Y and the definition of luminance for R, G and B. Such
// files are made from colours that are not negative, so a share below zero is the chroma filter's ringing.
func (c *Chromaticities) fromChroma(y, ry, by []float32) (r, g, b []float32, err error) {
	if _, err := c.toRec709(); err != nil {
		return nil, nil, nil, err
	}
	if err := memory.Check("converting the colours", memory.Of[float32](3*len(y))); err != nil {
		return nil, nil, nil, err
	}
	m := c.toXYZ()
	wr, wg, wb := float32(m[0][1]), float32(m[1][1]), float32(m[2][1])
	r, g, b = make([]float32, len(y)), make([]float32, len(y)), make([]float32, len(y))
	for i, luminance := range y {
		red, blue := max(1+ry[i], 0), max(1+by[i], 0)
		green := max(1-(wr*(red-1)+wb*(blue-1))/wg, 0)
		r[i], g[i], b[i] = red*luminance, green*luminance, blue*luminance
	}
	return r, g, b, nil
}
