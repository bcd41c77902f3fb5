package scene

import (
	"errors"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/material"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/texture"
)

// vectors has one vector for each type of resource that a glTF file gives rise to.
type vectors struct {
	meshes    *res.Vector[geometry.Mesh]
	materials *res.Vector[material.Material]
	textures  *res.Vector[texture.Texture]

	spheres, capsules *res.Vector[geometry.Round]

	constants   *res.Vector[spectra.Constant]
	blackbodies *res.Vector[spectra.Blackbody]
	dense       *res.Vector[spectra.Dense]
	piecewise   *res.Vector[spectra.Piecewise]
	rgbs        *res.Vector[spectra.RGB]

	punctuals    *res.Vector[light.Punctual]
	suns         *res.Vector[light.Sun]
	areas        *res.Vector[light.Area]
	discs        *res.Vector[light.Disc]
	environments *res.Vector[light.Environment]
}

func (v *vectors) init(pool *res.Pool) error {
	return errors.Join(
		open(pool, &v.meshes, 0),
		open(pool, &v.materials, 0),
		open(pool, &v.textures, 0),
		open(pool, &v.spheres, geometry.SphereVariant),
		open(pool, &v.capsules, geometry.CapsuleVariant),
		open(pool, &v.constants, spectra.ConstantVariant),
		open(pool, &v.rgbs, spectra.RGBVariant),
		open(pool, &v.blackbodies, spectra.BlackbodyVariant),
		open(pool, &v.dense, spectra.DenseVariant),
		open(pool, &v.piecewise, spectra.PiecewiseVariant),
		open(pool, &v.discs, light.DiscVariant),
		open(pool, &v.punctuals, light.PunctualVariant),
		open(pool, &v.suns, light.SunVariant),
		open(pool, &v.areas, light.AreaVariant),
		open(pool, &v.environments, light.EnvironmentVariant),
	)
}

func open[T any](pool *res.Pool, vector **res.Vector[T], variant uint32) (err error) {
	*vector, err = res.NewVector[T](pool, variant)
	return err
}

// appendAs adds a variant of the kind K.
func appendAs[K, V any](vector *res.Vector[V], item V) (res.Tag[K], error) {
	tag, err := vector.Append(item)
	return res.Tag[K](tag), err
}

// reflectance adds the spectrum of a surface colour.
func (b *builder) reflectance(rgb vec.Vec3) (res.Tag[spectra.Spectrum], error) {
	if rgb == vec.Splat3(rgb.X) {
		return appendAs[spectra.Spectrum](b.vectors.constants, spectra.Constant{Value: rgb.X})
	}
	return appendAs[spectra.Spectrum](b.vectors.rgbs, spectra.RGB{Sigmoid: spectra.FromRGB(b.root.Colors, rgb)})
}

// illuminant adds the spectrum of a light's colour.
func (b *builder) illuminant(rgb vec.Vec3) (res.Tag[spectra.Spectrum], error) {
	return appendAs[spectra.Spectrum](b.vectors.rgbs, spectra.RGB{Sigmoid: spectra.FromUnboundedRGB(b.root.Colors, rgb), Emitted: 1})
}

// largest bounds coordinates and strengths, so that the kernel's squares of them stay finite.
const largest = 1e18

// strength returns a light's colour times its intensity, within what the kernel can carry.
func strength(color [3]float32, intensity float32) vec.Vec3 {
	return rgbOf(color).Scale(intensity).Min(vec.Splat3(largest))
}

func rgbOf(c [3]float32) vec.Vec3 { return vec.V3(c[0], c[1], c[2]) }

func flag(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}
