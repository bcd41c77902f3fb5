// Package tonemap turns linear radiance into a picture for a display.
package tonemap

import (
	"fmt"

	"github.com/metatron-render/metatron/internal/base/vec"
)

// Curve maps linear Rec. 709, which is not negative, to linear Rec. 709 for a display.
type Curve func(rgb vec.Vec3) vec.Vec3

// ByName returns a tone curve.
func ByName(name string) (Curve, error) {
	switch name {
	case "neutral":
		return neutral, nil
	case "agx":
		return agx, nil
	case "aces":
		return aces, nil
	case "linear":
		return func(rgb vec.Vec3) vec.Vec3 { return rgb }, nil
	}
	return nil, fmt.Errorf("unknown tone map %q: use neutral, agx, aces or linear", name)
}

// show applies the curve to any radiance that is not NaN.
func (curve Curve) show(rgb vec.Vec3) vec.Vec3 {
	const brightest = 1e30
	return curve(rgb.Max(vec.Vec3{}).Min(vec.Splat3(brightest))).Max(vec.Vec3{}).Min(vec.Splat3(1))
}
