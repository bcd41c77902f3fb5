package color

import (
	"cmp"
	"fmt"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/color/cie"
)

// DefaultSpace names the colour space of an image for which no other is asked.
const DefaultSpace = "rec709"

// Space is a linear colour space, given by the CIE xy chromaticities of its red, green, blue and white.
type Space [4][2]float64

// SpaceByName returns a colour space. The empty name means [DefaultSpace].
func SpaceByName(name string) (Space, error) {
	d65 := [2]float64{0.3127, 0.3290}
	switch cmp.Or(name, DefaultSpace) {
	case "rec709":
		return Space{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}, d65}, nil
	case "rec2020":
		return Space{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, d65}, nil
	case "acescg":
		return Space{{0.713, 0.293}, {0.165, 0.830}, {0.128, 0.044}, {0.32168, 0.33767}}, nil
	case "xyz":
		return Space{{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}}, nil
	}
	return Space{}, fmt.Errorf("unknown colour space %q: use rec709, rec2020, acescg or xyz", name)
}

// FromRec709 returns the conversion from linear Rec. 709 to a space that [SpaceByName] knows.
//
// D65 is adapted to the target's white point, except in XYZ, which is left colorimetric. If kelvin is not
// 0, the conversion also white-balances: a blackbody of that temperature takes the place of D65.
func FromRec709(name string, kelvin float64) xform.Transform {
	if cmp.Or(name, DefaultSpace) == "rec709" && kelvin == 0 {
		return xform.Identity()
	}
	source, _ := SpaceByName("rec709")
	target, _ := SpaceByName(name)
	toXYZ, fromXYZ := cie.FromXYZ(source).Inverse(), cie.FromXYZ(target)
	sourceWhite, targetWhite := toXYZ.Apply(cie.Triple{1, 1, 1}), fromXYZ.Inverse().Apply(cie.Triple{1, 1, 1})
	if name == "xyz" {
		targetWhite = sourceWhite
	}
	if kelvin != 0 {
		sourceWhite = cie.XYZ(cie.Planck(kelvin))
		sourceWhite = sourceWhite.Scale(1 / sourceWhite[1])
	}
	m := fromXYZ.Mul(cie.Adaptation(sourceWhite, targetWhite)).Mul(toXYZ)
	return xform.Transform{X: m[0], Y: m[1], Z: m[2]}
}
