package sky

import "math"

// reach is how far the sun's elevation, in radians, differs in the air that can be seen from the ground.
const reach = 8 * math.Pi / 180

// diffuseRange returns the cosines of the sun's angle to the zenith that the table's columns span.
func (a *atmosphere) diffuseRange() (low, high float64) {
	return math.Sin(a.elevation - reach), math.Sin(min(a.elevation+reach, math.Pi/2))
}

// fillDiffuse computes a row of Hillaire's Ψ: the mean radiance of light that has been scattered or
// reflected. If each order of scattering is a share f of the last, all add up to the first over 1 − f.
func (a *atmosphere) fillDiffuse(row int) {
	const rings, spokes, steps = 8, 4, 20 // the first two cover half a hemisphere, and symmetry the rest
	h, psi := rowHeight(row, len(a.diffuse)), &a.diffuse[row]
	low, high := a.diffuseRange()
	var f spectrum
	for _, pole := range []float64{-1, 1} {
		for ring := range rings {
			// Rings crowd near the horizon, where the sky is brightest.
			u, span := (float64(ring)+0.5)/rings, pole-horizon(h)
			r, weight := ray{h, horizon(h) + span*u*u}, math.Abs(span)*u/rings
			segments, transmittance := a.march(r, steps, 0)
			for b := range f {
				for i := range segments {
					f[b] += weight * segments[i].diffuse[b]
				}
				if r.grounded() {
					f[b] += weight * transmittance[b] * groundAlbedo
				}
			}
			for column := range psi {
				muSun := lerp(low, high, float64(column)/float64(len(psi)-1))
				for spoke := range spokes {
					cosine := cosineBetween(r.mu, muSun, math.Pi*(float64(spoke)+0.5)/spokes)
					for b, light := range a.firstOrder(r, segments, &transmittance, muSun, cosine) {
						psi[column][b] += light * weight / spokes
					}
				}
			}
		}
	}
	for column := range psi {
		for b := range f {
			psi[column][b] /= 1 - f[b]
		}
	}
}

// firstOrder returns the radiance along a ray of the beam's light, once scattered or reflected.
func (a *atmosphere) firstOrder(r ray, segments []segment, transmittance *spectrum, muSun, cosine float64) (light spectrum) {
	phase := rayleighPhase(cosine)
	for i := range segments {
		s := &segments[i]
		for b, sun := range a.beamAt(s.h, s.sunCosine(muSun, cosine)).total {
			light[b] += sun * (s.rayleigh[b]*phase + s.isotropic[b]*isotropicPhase)
		}
	}
	if r.grounded() {
		mu := r.at(r.length()).sunCosine(muSun, cosine)
		for b, sun := range a.beamAt(0, mu).total {
			light[b] += sun * mu * groundAlbedo / math.Pi * transmittance[b]
		}
	}
	return light
}

// diffuseAt returns Ψ at a height, where place runs from 0 to 1 over the table's range.
func (a *atmosphere) diffuseAt(h, place float64) spectrum {
	row, v := locateHeight(h, len(a.diffuse))
	below, above := &a.diffuse[row], &a.diffuse[row+1]
	column, u := locate(place*float64(len(below)-1), len(below))
	return bilinear(&below[column], &below[column+1], &above[column], &above[column+1], u, v)
}

// cosineBetween returns the cosine of the angle between two directions, given those of their angles to
// the zenith and the difference in azimuth.
func cosineBetween(mu1, mu2, azimuth float64) float64 {
	return mu1*mu2 + math.Sqrt(max((1-mu1*mu1)*(1-mu2*mu2), 0))*math.Cos(azimuth)
}
