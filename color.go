package metatron

import (
	"cmp"
	"slices"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/color"
	"github.com/metatron-render/metatron/internal/output/record"
)

func (img *Image) colorSpace() string {
	return cmp.Or(img.settings[record.ColorSpace], color.DefaultSpace)
}

// Chromaticities returns the x and y of the pixels' red, green, blue and white, or nil for Rec. 709.
func (img *Image) Chromaticities() *[4][2]float32 {
	space, err := color.SpaceByName(img.colorSpace())
	if err != nil || img.colorSpace() == color.DefaultSpace {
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
	back, pix := color.FromRec709(img.colorSpace(), 0).Inverse().Affine(), slices.Clone(img.Pix)
	for p := range slices.Chunk(pix, 4) {
		rgb := back.Vector(vec.V3(p[0], p[1], p[2]))
		p[0], p[1], p[2] = rgb.X, rgb.Y, rgb.Z
	}
	return pix
}
