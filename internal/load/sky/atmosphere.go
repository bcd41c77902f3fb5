package sky

import (
	"math"

	"github.com/metatron-render/metatron/internal/color/cie"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// atmosphere is the air under one sun. The light in its tables is for an irradiance of 1 from space.
type atmosphere struct {
	elevation float64 // in radians
	optics    [Bands]optics
	sunlight  spectrum

	beams   [48][96]beam     // by height and the sun's angle over the horizon
	diffuse [20][21]spectrum // by height and the sun's elevation
}

func newAtmosphere(o Options) *atmosphere {
	a := &atmosphere{elevation: o.Elevation * math.Pi / 180}
	for b := range Bands {
		centre := float64(spectra.Shortest + b*bandWidth)
		a.optics[b] = opticsAt(centre, o.Turbidity)

		// A mean, so that no single line of the sun's spectrum colours the whole band.
		for nm := 0.5; nm < bandWidth; nm++ {
			a.sunlight[b] += sunlight(centre+nm-bandWidth/2) / bandWidth
		}
	}
	return a
}

// sunlight is the irradiance above the atmosphere, in the units of [Sky].
func sunlight(lambda float64) float64 {
	const lumensPerWatt = 683
	var area float64
	for _, y := range cie.Y {
		area += y * (spectra.Longest - spectra.Shortest) / float64(len(cie.Y)-1)
	}
	return solarIrradiance.at(lambda) * lumensPerWatt * area
}

// matter is how much there is along a path, in metres at each constituent's greatest density.
type matter struct{ air, aerosol, ozone float64 }

func matterAt(h, length float64) matter {
	return matter{
		air:     length * math.Exp(-h/airHeight),
		aerosol: length * math.Exp(-h/aerosolHeight),
		ozone:   length * max(1-math.Abs(h-ozoneHeight)/ozoneWidth, 0),
	}
}

// optics holds the extinction per metre of each constituent, at one wavelength.
type optics struct{ air, aerosol, ozone float64 }

func opticsAt(lambda, turbidity float64) optics {
	return optics{
		air:     rayleighScattering * math.Pow(lambda/1000, -4),
		aerosol: aerosolDepth(lambda, turbidity) / aerosolHeight,
		ozone:   ozoneCrossSection.at(lambda) * ozoneColumn / ozoneWidth,
	}
}

// extinction is the optical depth of some matter. The next three are the parts of it that scatter.
func (o optics) extinction(m matter) float64 {
	return o.air*m.air + o.aerosol*m.aerosol + o.ozone*m.ozone
}

func (o optics) rayleigh(m matter) float64 { return o.air * m.air }

func (o optics) lobe(m matter) float64 { return o.aerosol * m.aerosol * aerosolAlbedo * lobeShare }

func (o optics) isotropic(m matter) float64 {
	return o.aerosol * m.aerosol * aerosolAlbedo * (1 - lobeShare)
}

const isotropicPhase = 1 / (4 * math.Pi)

func rayleighPhase(cosine float64) float64 { return isotropicPhase * 0.75 * (1 + cosine*cosine) }

func henyeyGreenstein(g, cosine float64) float64 {
	d := 1 + g*g - 2*g*cosine
	return isotropicPhase * (1 - g*g) / (d * math.Sqrt(d))
}

// lobeBeyond returns the share of the aerosols' lobe that lies beyond the angle with some cosine.
func lobeBeyond(cosine float64) float64 {
	const g = lobeCosine
	return (1 - g*g) / (2 * g) * (1/math.Sqrt(1+g*g-2*g*cosine) - 1/(1+g))
}
