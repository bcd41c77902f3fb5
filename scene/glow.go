package scene

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/lighttree"
	"github.com/metatron-render/metatron/internal/load/mesh"
	"github.com/metatron-render/metatron/internal/load/voxels"
)

// loadedGlow is what it takes to sample a medium's emission as a light.
type loadedGlow struct {
	voxels.Glow
	absorption float32  // the mean of its colour
	corner     vec.Vec3 // the far one of its cells
	tag        res.Tag[light.Light]
}

// glowingInstance is an instance that holds a glowing medium.
type glowingInstance struct {
	index    uint32
	material *loadedMaterial
}

// measureGlow prepares the material's medium for sampling, if it emits.
func (m *materialBuilder) measureGlow(absorption [3]float32) {
	inside := &m.Interior.Medium
	if inside.Density == nil || inside.Temperature == nil || inside.Absorption.Empty() || inside.Glow <= 0 {
		return
	}
	if glow := voxels.MeasureGlow(inside); glow.Cells != nil {
		m.glow = &loadedGlow{Glow: glow, absorption: brightnessOf(rgbOf(absorption)), corner: inside.Density.Majorants.Size, tag: res.None}
		m.Features |= feature.Glows
		inside.GlowCells = res.NewBuf(m.builder.pool, glow.Cells)
	}
}

// noteGlows lists the glowing media of a new instance, each once.
func (b *builder) noteGlows(instance uint32, m *loadedMesh) {
	for _, material := range m.glowing {
		b.glowing = append(b.glowing, glowingInstance{instance, material})
	}
}

// addGlows makes an item of the light tree for each glowing medium of each instance.
func (b *builder) addGlows(lights *lightList) (err error) {
	for _, instance := range b.glowing {
		glow := instance.material.glow
		if glow.tag.Empty() {
			resource := light.Glow{Material: instance.material.tag, ToObject: glow.ToObject.Affine()}
			if glow.tag, err = addResource[light.Light](b, light.GlowVariant, resource); err != nil {
				return err
			}
		}
		toWorld := xform.FromAffine(&b.root.World.Instances.At(instance.index).ToWorld)
		cells, box := mesh.Box{Max: glow.corner}, mesh.EmptyBox()
		for corner := range 8 {
			box = box.Extend(toWorld.Point(glow.ToObject.Point(xform.Widen(cells.Corner(corner)))).Narrow())
		}
		intensity := glow.Power * float64(glow.absorption) * math.Abs(toWorld.Determinant())
		lights.items = append(lights.items, lighttree.Item{
			Bounds: lighttree.Bounds{
				Min: box.Min, Max: box.Max, Axis: vec.V3(0, 0, 1), Spread: math.Pi, Edge: math.Pi / 2,
				Intensity: float32(min(max(intensity, 1e-20), maxMagnitude)),
			},
			Emitter: light.Emitter{Light: glow.tag, Instance: instance.index},
			Number:  res.None,
		})
	}
	return nil
}
