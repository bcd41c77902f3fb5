// Package photo decides how the photo preset stages a scene: its light, its ground and its exposure.
// docs/photo.md gives the rules.
//
// The decisions come from small renders on the CPU, with a fixed seed and at fixed moments of a sequence. So they
// are the same for every frame, shard, device and seed.
package photo

import (
	"context"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Plan is the staging of one scene, animation or turntable.
type Plan struct {
	// Authored says that the file has its own camera and lights, and gets no studio, ground or backdrop.
	Authored bool
	// Unlit says that every material is unlit, so that the picture should hold their colours as they are.
	Unlit bool
	// Studio scales the studio's radiance; 0 leaves it out.
	Studio float64
	// OwnEnvironment says that the file has an environment, which takes the studio's place.
	OwnEnvironment bool
	// Azimuth is the camera's, in degrees and before any turntable. The studio turns with it.
	Azimuth float64
	// Ground says whether there is a shadow catcher.
	Ground bool
	// Shells are the nodes that are cut open towards the camera, to let the light in.
	Shells []int
	// Exposure is in stops.
	Exposure float64
}

// Make decides on a plan.
func Make(ctx context.Context, set *Set) (plan Plan, err error) {
	first, err := set.Load(ctx, nil, set.Moments[0])
	if err != nil {
		return plan, err
	}
	var own readings
	if first.Scene.Features.Has(feature.PunctualLights | feature.Suns | feature.EmissiveSurfaces) {
		if own, err = set.read(ctx, nil); err != nil {
			return plan, err
		}
	}
	plan.Unlit, plan.OwnEnvironment = isUnlit(&first.Scene.World), set.HasEnvironment
	plan.Authored = set.HasCamera && own.lightTheScene(first.Scene.Features)
	if !plan.Authored {
		toCamera := first.Camera.Frame
		plan.Studio = studioLevel(own)
		plan.Azimuth = math.Round(math.Atan2(float64(-toCamera.X.Z), float64(toCamera.X.X)) * 180 / math.Pi)
		plan.Ground = float64(first.Camera.Position.Y) > set.GroundHeight
	}
	if plan.Unlit {
		return plan, nil
	}

	lit, err := set.read(ctx, &plan)
	if err == nil && !plan.Authored {
		lit, err = openShells(ctx, set, &plan, lit)
	}
	plan.Exposure = lit.exposure()
	if plan.Authored && math.Abs(plan.Exposure) <= 1 { // the author has evidently set the lights for an exposure of 0
		plan.Exposure = 0
	}
	return plan, err
}

// isUnlit reports whether a world has materials, and only unlit ones.
func isUnlit(world *geometry.World) bool {
	for _, tag := range world.Meshes.Slice() {
		for _, p := range tag.In(world.Table).Primitives.Slice() {
			m := res.As[material.Material](p.Material, world.Table)
			if unseen := m.Features.Has(feature.Alpha) && m.Alpha == 0; !unseen && !m.Features.Has(feature.Unlit) {
				return false
			}
		}
	}
	return world.Features.Has(feature.Unlit)
}

// lightTheScene reports whether readings under the file's own lights alone show a scene that they were meant to light.
// Punctual lights were, in whatever units, unless they reach only a small part of it. An emitting surface is
// more often a screen or a logo, so it must also be strong enough.
func (own readings) lightTheScene(features feature.Set) bool {
	const widestRange, weakestEmitters = 100, 0.03
	if !features.Has(feature.PunctualLights | feature.Suns) {
		return own.illumination(0.5) >= weakestEmitters
	}
	upper := own.illumination(0.75)
	return upper > 0 && widestRange*upper >= own.illumination(0.98)
}

// studioLevel keeps the studio about as bright as the file's own lights, which may be in physical units. A lamp that
// lights only its surroundings leaves it at 1.
func studioLevel(own readings) float64 {
	return math.Exp2(math.Round(math.Log2(max(own.illumination(0.6), 1))))
}

// openShells cuts away the back faces through which the camera sees the subject, if they keep most of the light from
// it. It returns the readings for the plan as it leaves it.
func openShells(ctx context.Context, set *Set, plan *Plan, closed readings) (readings, error) {
	const leastShare, leastGain = 0.05, 2
	var shells []int
	for _, r := range closed {
		shells = append(shells, r.shells...)
	}
	enclosed := func(all readings) (some readings) {
		for i, r := range closed {
			if r.shells != nil && i < len(all) {
				some = append(some, all[i])
			}
		}
		return some
	}
	dark := enclosed(closed)
	if len(dark) == 0 || float64(len(dark)) < leastShare*float64(len(closed.ofSubject())) {
		return closed, nil
	}
	trial := *plan
	trial.Shells = slices.Compact(slices.Sorted(slices.Values(shells)))
	open, err := set.read(ctx, &trial)
	if err != nil || enclosed(open).illumination(0.5) <= leastGain*dark.illumination(0.5) {
		return closed, err
	}
	*plan = trial
	return open, nil
}
