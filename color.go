package metatron

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/output/record"
)

const defaultColorSpace = "rec709"

// colorSpaceOf returns the chromaticities of a colour space's red, green, blue and white.
func colorSpaceOf(name string) ([4][2]float64, error) {
	d65 := [2]float64{0.3127, 0.3290}
	switch cmp.Or(name, defaultColorSpace) {
	case "rec709":
		return [4][2]float64{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}, d65}, nil
	case "rec2020":
		return [4][2]float64{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, d65}, nil
	case "acescg":
		return [4][2]float64{{0.713, 0.293}, {0.165, 0.830}, {0.128, 0.044}, {0.32168, 0.33767}}, nil
	case "xyz":
		return [4][2]float64{{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}}, nil
	}
	return [4][2]float64{}, fmt.Errorf("unknown colour space %q: use rec709, rec2020, acescg or xyz", name)
}

// fromRec709 returns the conversion to a colour space, which keeps white white but in XYZ. If kelvin is
// not 0, it is the light of that blackbody that comes out as white.
func fromRec709(name string, kelvin float64) xform.Transform {
	if cmp.Or(name, defaultColorSpace) == defaultColorSpace && kelvin == 0 {
		return xform.Identity()
	}
	source, _ := colorSpaceOf(defaultColorSpace)
	target, _ := colorSpaceOf(name)
	toXYZ, fromXYZ := cie.FromXYZ(source).Inverse(), cie.FromXYZ(target)
	white, shown := toXYZ.Apply(cie.Triple{1, 1, 1}), fromXYZ.Inverse().Apply(cie.Triple{1, 1, 1})
	if name == "xyz" {
		shown = white
	}
	if kelvin != 0 {
		white = cie.XYZ(cie.Planck(kelvin))
		white = white.Scale(1 / white[1])
	}
	m := fromXYZ.Mul(cie.Adaptation(white, shown)).Mul(toXYZ)
	return xform.Transform{X: m[0], Y: m[1], Z: m[2]}
}

func (img *Image) colorSpace() string {
	return cmp.Or(img.settings[record.ColorSpace], defaultColorSpace)
}

// Chromaticities returns the x and y of the pixels' red, green, blue and white, or nil for Rec. 709.
func (img *Image) Chromaticities() *[4][2]float32 {
	space, err := colorSpaceOf(img.colorSpace())
	if err != nil || img.colorSpace() == defaultColorSpace {
		return nil
	}
	var c [4][2]float32
	for i, xy := range space {
		c[i] = [2]float32{float32(xy[0]), float32(xy[1])}
	}
	return &c
}

// Rec709 returns [Image.Pix] in linear Rec. 709: itself, unless another colour space was asked for.
func (img *Image) Rec709() []float32 {
	if img.Chromaticities() == nil {
		return img.Pix
	}
	back, pix := fromRec709(img.colorSpace(), 0).Inverse().Affine(), slices.Clone(img.Pix)
	for p := range slices.Chunk(pix, 4) {
		rgb := back.Vector(vec.V3(p[0], p[1], p[2]))
		p[0], p[1], p[2] = rgb.X, rgb.Y, rgb.Z
	}
	return pix
}
