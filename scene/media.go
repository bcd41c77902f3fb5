package scene

import (
	"cmp"
	"fmt"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/format/nanovdb"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/grid"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/load/voxels"
)

const mediumExtension = "METATRON_materials_medium"

// maxAnisotropy keeps the phase function from being a spike.
const maxAnisotropy = 0.999

// isBareMedium reports whether a material has a medium and no surface to show.
func isBareMedium(source *gltf.Material) bool {
	return source.Extensions.Medium != nil && !transmits(source)
}

func transmits(source *gltf.Material) bool {
	return source.Extensions.Transmission.TransmissionFactor+source.Extensions.DiffuseTransmission.DiffuseTransmissionFactor > 0
}

// invisible makes a material that is nothing but the boundary of its medium. Whatever else it has is for
// programs that do not know the extension.
func (m *materialBuilder) invisible() {
	m.Features |= feature.Volumes | feature.Invisible
	m.traits = geometry.Filtered
	m.medium()
}

// medium fills a volume, from whichever extensions the material has.
func (m *materialBuilder) medium() {
	extensions, inside := &m.source.Extensions, &m.Interior.Medium
	if source := extensions.Medium; source != nil {
		m.Features |= feature.Media
		inside.Absorption, inside.Scattering = m.coefficient(source.Absorption), m.coefficient(source.Scattering)
		inside.Anisotropy, inside.Kelvin, inside.Glow = source.Anisotropy, source.KelvinScale, source.EmissionScale
		inside.Density, inside.Temperature = m.grid("density", source.Density), m.grid("temperature", source.Temperature)
		m.measureGlow(source.Absorption)
	} else if source := &extensions.Volume; source.AttenuationColor != [3]float32{1, 1, 1} && source.AttenuationDistance > 0 && source.AttenuationDistance < maxMagnitude {
		// Some exporters write a distance of 0 for none.
		inside.Color, inside.Distance = recordingError(m, m.builder.reflectance)(rgbOf(source.AttenuationColor)), max(source.AttenuationDistance, 1e-12)
		scatter := &extensions.VolumeScatter
		inside.Albedo, inside.Anisotropy = rgbOf(cmp.Or(scatter.MultiscatterColorFactor, scatter.MultiscatterColor)), scatter.ScatterAnisotropy
		if inside.Albedo.Greatest() > 0 {
			m.Features |= feature.Media
			m.Interior.TintMap = m.textureMap(scatter.MultiscatterColorTexture, srgbEncoded)
		}
	}
	inside.Anisotropy = f32.Clamp(inside.Anisotropy, -maxAnisotropy, maxAnisotropy)
}

func (m *materialBuilder) coefficient(rgb [3]float32) res.Tag[spectra.Spectrum] {
	if rgb == [3]float32{} {
		return res.None
	}
	tag, err := addResource[spectra.Spectrum](m.builder, spectra.RGBVariant, spectra.RGB{Sigmoid: spectra.FromUnboundedRGB(m.builder.root.Colors, rgbOf(rgb))})
	m.fail(err)
	return tag
}

// loadedGrid is a grid in a pool of its own, which scenes share.
type loadedGrid struct {
	*grid.Grid
	pool       *res.Pool
	background float32
}

func (m *materialBuilder) grid(field string, source *gltf.Grid) *grid.Grid {
	if source == nil {
		return nil
	}
	a, place := m.builder.asset, mediumExtension+"."+field
	g, err := a.grids.get(*source, func() (g loadedGrid, err error) {
		data, err := a.doc.ReadFile(place, source.URI)
		if err != nil {
			return g, err
		}
		decoded, err := nanovdb.Decode(data, source.Grid)
		if err == nil {
			g.pool, g.background = res.NewPool(), decoded.Background
			g.Grid, err = voxels.New(g.pool, decoded)
		}
		if err != nil {
			return g, fmt.Errorf("%s: %w", withURI(place, source.URI), err)
		}
		return g, nil
	})
	if err == nil && field == "density" && g.background > 0 {
		err = fmt.Errorf("%s: its background is %g, not 0; convert a level set to a fog volume", withURI(place, source.URI), g.background)
	}
	m.fail(err)
	if err != nil {
		return nil
	}
	m.Features |= feature.Grids
	m.builder.pool.Share(g.pool)
	return g.Grid
}
