package sky

import "math"

// The figures for the Earth are those of E. Bruneton's "Precomputed Atmospheric Scattering: a New
// Implementation" (2017), unless a comment says otherwise. Lengths are in metres.
const (
	groundRadius  = 6360e3
	topHeight     = 60e3
	airHeight     = 8000 // over which the density falls by a factor of e
	aerosolHeight = 1200
	ozoneHeight   = 25e3           // of the peak of a triangular profile
	ozoneWidth    = 15e3           // from the peak to either end
	ozoneColumn   = 300 * 2.687e20 // 300 Dobson units, in molecules per m²

	rayleighScattering = 1.24062e-6 // per metre at sea level, for light of 1 µm
	aerosolAlbedo      = 0.9
)

// These are our choices. The aerosols' phase function is a Henyey–Greenstein lobe and an isotropic
// rest, which together have a mean cosine of 0.7.
const (
	lobeShare    = 0.85
	lobeCosine   = 0.82
	groundAlbedo = 0.18
)

// aerosolDepth is the vertical optical depth by Ångström's law, with the exponent and the relation to
// turbidity of Preetham, Shirley and Smits, "A Practical Analytic Model for Daylight" (1999).
func aerosolDepth(lambda, turbidity float64) float64 {
	return (0.04608*turbidity - 0.04586) * math.Pow(lambda/1000, -1.3)
}

// bins holds means over every 10 nm from 370 to 790 nm, as Bruneton took them.
type bins [42]float64

func (b *bins) at(lambda float64) float64 {
	i, t := locate((lambda-375)/10, len(b))
	return lerp(b[i], b[i+1], t)
}

// solarIrradiance is the extraterrestrial spectrum of ASTM G-173, in W/m²/nm.
var solarIrradiance = bins{
	1.14259, 1.01249, 1.14716, 1.72765, 1.73054, 1.6887, 1.61253, 1.91198, 2.03474, 2.02042, 2.02212,
	1.93377, 1.95809, 1.91686, 1.8298, 1.8685, 1.8931, 1.85149, 1.8504, 1.8341, 1.8345, 1.8147,
	1.78158, 1.7533, 1.6965, 1.68194, 1.64654, 1.6048, 1.52143, 1.55622, 1.5113, 1.474, 1.4482,
	1.41018, 1.36775, 1.34188, 1.31429, 1.28303, 1.26758, 1.2367, 1.2082, 1.18737,
}

// ozoneCrossSection is the University of Bremen's measurement of 2011 at 233 K, in m².
var ozoneCrossSection = bins{
	2.182e-28, 2.818e-28, 6.636e-28, 1.527e-27, 2.763e-27, 5.52e-27, 8.451e-27, 1.582e-26, 2.316e-26,
	3.669e-26, 4.924e-26, 7.752e-26, 9.016e-26, 1.48e-25, 1.602e-25, 2.139e-25, 2.755e-25, 3.091e-25,
	3.5e-25, 4.266e-25, 4.672e-25, 4.398e-25, 4.701e-25, 5.019e-25, 4.305e-25, 3.74e-25, 3.215e-25,
	2.662e-25, 2.238e-25, 1.852e-25, 1.473e-25, 1.209e-25, 9.423e-26, 7.455e-26, 6.566e-26, 5.105e-26,
	4.15e-26, 4.228e-26, 3.237e-26, 2.451e-26, 2.801e-26, 2.534e-26,
}
