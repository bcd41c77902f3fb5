package scene

import (
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/gltf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/vec"
	"github.com/metatron-render/metatron/internal/lighttree"
)

// lightList is the scene's lights before they are arranged for sampling.
type lightList struct {
	distant  []light.Distant
	items    []lighttree.Item
	emitting []emittingInstance
	areas    res.Block[light.Area] // by a primitive's place in its mesh
}

// gatherLights adds every light to its vector.
func (l *loader) gatherLights(placed []placement, emitting []emittingInstance, sky environment) (*lightList, error) {
	lights := &lightList{emitting: emitting}
	err := l.addEnvironment(sky, lights)
	if err != nil {
		return nil, err
	}
	for _, p := range placed {
		if err := l.addPunctual(p, lights); err != nil {
			return nil, fmt.Errorf("nodes[%d]: %w", p.node, err)
		}
	}
	most := 0
	for _, instance := range emitting {
		most = max(most, len(instance.mesh.primitives))
	}
	lights.areas, err = l.vectors.areas.Reserve(most)
	for i := range lights.areas.Items {
		lights.areas.Items[i].Geometry = uint32(i)
	}
	return lights, err
}

func (l *loader) addPunctual(p placement, lights *lightList) error {
	source := &l.doc.Lights()[p.item]
	rgb := strength(source.Color, source.Intensity)
	if !p.toWorld.Within(largest) {
		return fmt.Errorf("its transform reaches past %g", largest)
	}
	// A node of zero scale leaves its light no direction to shine in.
	if rgb.Greatest() <= 0 || source.Type != gltf.LightPoint && p.toWorld.Z.Length() == 0 {
		return nil
	}
	spectrum, err := l.illuminant(rgb)
	if err != nil {
		return err
	}
	brightness := brightnessOf(rgb)

	if source.Type == gltf.LightDirectional {
		toward := p.toWorld.Z.Normalize().Narrow()
		tag, err := appendAs[light.Light](l.vectors.suns, light.Sun{Toward: toward, Irradiance: spectrum})
		lights.distant = append(lights.distant, light.Distant{Light: tag, Toward: toward.Scale(brightness)})
		l.root.Features |= feature.Suns
		return err
	}

	position := p.toWorld.Origin.Narrow()
	lamp := light.Punctual{Position: position, Intensity: spectrum, InverseRange: min(1/source.Range, largest), Axis: vec.V3(0, 0, 1), ConeOffset: 1}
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
	tag, err := appendAs[light.Light](l.vectors.punctuals, lamp)
	lights.items = append(lights.items, lighttree.Item{Bounds: bounds, Emitter: light.Emitter{Light: tag}, Number: res.None})
	l.root.Features |= feature.PunctualLights
	return err
}

// brightnessOf ranks lights. Unlike luminance, it does not starve blue ones.
func brightnessOf(rgb vec.Vec3) float32 { return (rgb.X + rgb.Y + rgb.Z) / 3 }

// buildLights arranges the lights for sampling. The pool is sealed, so materials can be evaluated.
func (l *loader) buildLights(ctx context.Context, lights *lightList) (err error) {
	numbers, err := l.addEmittingTriangles(ctx, lights)
	if err != nil {
		return err
	}
	l.root.Lights.Distant = res.NewBuf(l.pool, lights.distant)
	l.root.Lights.Tree, err = lighttree.Build(ctx, l.pool, lights.items, numbers)
	return err
}
