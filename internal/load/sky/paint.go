package sky

import "math"

// zenithAngle returns the angle of the middle of a row of the map.
func zenithAngle(y int) float64 { return math.Pi * (float64(y) + 0.5) / height }

// paintRow fills a row above the horizon, whose two halves mirror each other.
func (a *atmosphere) paintRow(s *Sky, y int) {
	const steps = 40
	mu, muSun := math.Cos(zenithAngle(y)), math.Sin(a.elevation)
	// Near the horizon even a slight turn leads into the ground or out of the haze. So the part of the
	// lobe that turns light by more than twice the ray's elevation counts as scattering.
	segments, _ := a.march(ray{0, mu}, steps, lobeBeyond(1-2*mu*mu))
	for x := range width / 2 {
		cosine := cosineBetween(mu, muSun, 2*math.Pi*(float64(x)+0.5)/width)
		left, right := s.texel(width/2-1-x, y), s.texel(width/2+x, y)
		for b, light := range a.radiance(segments, muSun, cosine) {
			left[b] = float32(light * a.sunlight[b])
		}
		copy(right, left)
	}
}

// radiance gathers the light along a ray whose angle to the sun has some cosine.
func (a *atmosphere) radiance(segments []segment, muSun, cosine float64) (light spectrum) {
	airPhase, lobePhase := rayleighPhase(cosine), henyeyGreenstein(lobeCosine, cosine)
	low, high := a.diffuseRange()
	for i := range segments {
		s := &segments[i]
		mu := s.sunCosine(muSun, cosine)
		sun, psi := a.beamAt(s.h, mu), a.diffuseAt(s.h, (mu-low)/(high-low))
		for b := range light {
			light[b] += sun.total[b]*(s.rayleigh[b]*airPhase+s.isotropic[b]*isotropicPhase) +
				s.diffuse[b]*psi[b] + s.lobe[b]*sun.aureole(b, cosine, lobePhase)
		}
	}
	return light
}

// paintGround fills the lower half with a matte ground, lit by the sun and the upper half.
func (a *atmosphere) paintGround(s *Sky) {
	muSun := math.Sin(a.elevation)
	var irradiance spectrum
	for b, direct := range a.beamAt(0, muSun).direct {
		irradiance[b] = a.sunlight[b] * direct * muSun
	}
	for y := range height / 2 {
		sine, cosine := math.Sincos(zenithAngle(y))
		solidAngle := sine * (math.Pi / height) * (2 * math.Pi / width)
		for x := range width {
			for b, light := range s.texel(x, y) {
				irradiance[b] += float64(light) * cosine * solidAngle
			}
		}
	}
	ground := s.Radiance[len(s.Radiance)/2:]
	for i := range ground {
		ground[i] = float32(irradiance[i%Bands] * groundAlbedo / math.Pi)
	}
}
