package scene

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/base/profile"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/load/lighttree"
	"github.com/metatron-render/metatron/internal/load/refractors"
)

// lightList is the scene's lights before they are arranged for sampling.
type lightList struct {
	distant   []light.Distant
	items     []lighttree.Item
	punctuals []res.Tag[light.Light]

	// These are by a primitive's place in its mesh.
	areas  res.Block[light.Area]
	shapes res.Block[light.Shape]
}

// buildLights adds every light to its vector, seals the pool, and arranges the lights for sampling.
func (b *builder) buildLights(ctx context.Context, env *environment) error {
	defer profile.Begin(ctx, "build lights")()
	lights := &lightList{}
	if err := b.gatherLights(env, lights); err != nil {
		return err
	}
	b.root.World.Table, b.root.World.Features = b.pool.Seal(), b.root.Features // materials can now be evaluated
	numbers, err := b.addEmittingSurfaces(ctx, lights)
	if err != nil {
		return err
	}
	build := lighttree.Build
	if b.options.Animated {
		build = b.asset.lights.Build
	}
	b.root.Lights.Distant = res.NewBuf(b.pool, lights.distant)
	b.root.Lights.Punctuals = res.NewBuf(b.pool, lights.punctuals)
	if b.root.Lights.Tree, err = build(ctx, b.pool, lights.items, numbers); err != nil {
		return err
	}
	if refractors.Needed(&b.root.World, &b.root.Lights) {
		b.root.Features |= feature.Caustics
		b.root.Refractors, err = refractors.Build(ctx, b.pool, &b.root.World)
	}
	return err
}

func (b *builder) gatherLights(env *environment, lights *lightList) error {
	err := b.addEnvironment(env, lights)
	if err != nil {
		return err
	}
	for _, p := range b.placed.lights {
		if err := b.addPunctual(p, lights); err != nil {
			return fmt.Errorf("nodes[%d]: %w", p.node, err)
		}
	}
	for _, p := range b.placed.profiled {
		if err := b.addProfiled(p, lights); err != nil {
			return fmt.Errorf("nodes[%d]: %w", p.node, err)
		}
	}
	return cmp.Or(b.addGlows(lights), b.reserveSurfaceLights(lights))
}

func (b *builder) addPunctual(p placement, lights *lightList) error {
	source := &b.doc.Lights()[p.item]
	rgb := emittedRGB(source.Color, source.Intensity)
	if source.Extensions.Spectrum != nil {
		rgb = emittedRGB([3]float32{1, 1, 1}, source.Intensity)
	}
	if !p.toWorld.Within(maxMagnitude) {
		return fmt.Errorf("its transform reaches past %g", maxMagnitude)
	}
	// A node of zero scale leaves its light no direction to shine in.
	if rgb.Greatest() <= 0 || source.Type != gltf.LightPoint && p.toWorld.Z.Length() == 0 {
		return nil
	}
	spectrum, err := b.illuminant(rgb)
	if measured := source.Extensions.Spectrum; measured != nil {
		spectrum, err = b.emissionSpectrum(fmt.Sprintf("lights[%d].%s", p.item, lampExtension), measured, rgb.X)
	}
	if err != nil {
		return err
	}
	brightness := brightnessOf(rgb)

	if source.Type == gltf.LightDirectional {
		toward := p.toWorld.Z.Normalize().Narrow()
		tag, err := addResource[light.Light](b, light.SunVariant, light.Sun{Toward: toward, Irradiance: spectrum})
		lights.distant = append(lights.distant, light.Distant{Light: tag, Toward: toward.Scale(brightness)})
		b.root.Features |= feature.Suns
		return err
	}

	position := p.toWorld.Origin.Narrow()
	lamp := pointLight(position, spectrum)
	lamp.InverseRange = min(1/source.Range, maxMagnitude)
	bounds := lighttree.Bounds{Min: position, Max: position, Spread: math.Pi, Edge: math.Pi / 2, Intensity: brightness}
	if source.Type == gltf.LightSpot {
		inner, outer := source.Spot.InnerConeAngle, source.Spot.OuterConeAngle
		cosOuter := math.Cos(float64(outer))
		scale := 1 / max(math.Cos(float64(inner))-cosOuter, 0.001)
		lamp.Axis = p.toWorld.Z.Normalize().Narrow().Neg()
		lamp.ConeScale, lamp.ConeOffset = float32(scale), float32(-cosOuter*scale)
		bounds.Spread = min(inner, outer)
		bounds.Edge = min(outer-bounds.Spread+0.01, math.Pi/2)
	}
	bounds.Axis = lamp.Axis
	return b.addLamp(lamp, bounds, lights)
}

// pointLight returns a light that shines equally in all directions, without a range.
func pointLight(position vec.Vec3, intensity res.Tag[spectra.Spectrum]) light.Punctual {
	return light.Punctual{Position: position, Intensity: intensity, Axis: vec.V3(0, 0, 1), ConeOffset: 1, Profile: res.None}
}

// addLamp adds a point or spot light to its vector and to the light tree.
func (b *builder) addLamp(lamp light.Punctual, bounds lighttree.Bounds, lights *lightList) error {
	tag, err := addResource[light.Light](b, light.PunctualVariant, lamp)
	lights.items = append(lights.items, lighttree.Item{Bounds: bounds, Emitter: light.Emitter{Light: tag}, Number: res.None})
	lights.punctuals = append(lights.punctuals, tag)
	b.root.Features |= feature.PunctualLights
	return err
}

// brightnessOf ranks lights. Unlike luminance, it does not starve blue ones.
func brightnessOf(rgb vec.Vec3) float32 { return (rgb.X + rgb.Y + rgb.Z) / 3 }
