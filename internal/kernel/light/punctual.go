package light

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Punctual is a point or spot light, with the falloff that KHR_lights_punctual recommends.
type Punctual struct {
	Position     vec.Vec3
	Intensity    res.Tag[spectra.Spectrum] // in candela
	InverseRange float32                   // 0 if the range is infinite

	// The cone's ramp is ConeScale·cos + ConeOffset, by the angle from Axis. A point light has 0 and 1.
	Axis                  vec.Vec3
	ConeScale, ConeOffset float32

	Profile res.Tag[Profile] // unless it is empty, it scales the intensity by direction
}

func (l *Punctual) sample(table *res.Table, p vec.Vec3, w *spectra.Wavelengths, incident *Sample) {
	toLight := l.Position.Sub(p)
	d2 := toLight.Dot(toLight)
	if d2 < 1/f32.Far {
		return
	}
	incident.Wi = toLight.Scale(1 / f32.Sqrt(d2))
	incident.Radiance = l.intensity(table, incident.Wi, d2, w).Scale(1 / d2)
	// A light that is mounted exactly on a wall is not shadowed by it.
	incident.End = l.Position.Sub(toLight.Scale(1e-4))
	incident.PDF, incident.Delta, incident.Distant = 1, true, false
}

// intensity returns what the light sends back along wi, within its range at the squared distance d2.
func (l *Punctual) intensity(table *res.Table, wi vec.Vec3, d2 float32, w *spectra.Wavelengths) spectra.Sampled {
	window := f32.Saturate(1 - f32.Sqr(d2*l.InverseRange*l.InverseRange))
	cone := f32.Sqr(f32.Saturate(l.ConeOffset - l.ConeScale*l.Axis.Dot(wi)))
	if feature.Compiled(feature.LightProfiles) && !l.Profile.Empty() {
		cone *= l.Profile.In(table).At(wi.Neg())
	}
	return spectra.Eval(table, l.Intensity, w).Scale(window * cone)
}

// PunctualIrradiance sums the irradiance of all point and spot lights at p, on a surface with the normal n,
// as if nothing cast a shadow.
func (s *Set) PunctualIrradiance(table *res.Table, p, n vec.Vec3, w *spectra.Wavelengths) (irradiance spectra.Sampled) {
	if !feature.Compiled(feature.PunctualLights) {
		return irradiance
	}
	for i := range s.Punctuals.Len() {
		var incident Sample
		res.As[Punctual](*s.Punctuals.At(i), table).sample(table, p, w, &incident)
		irradiance = irradiance.Add(incident.Radiance.Scale(max(incident.Wi.Dot(n), 0)))
	}
	return irradiance
}

// Sun is a directional light.
type Sun struct {
	Toward     vec.Vec3
	Irradiance res.Tag[spectra.Spectrum] // in lux
}

func (l *Sun) sample(table *res.Table, w *spectra.Wavelengths, incident *Sample) {
	incident.Wi, incident.Radiance = l.Toward, spectra.Eval(table, l.Irradiance, w)
	incident.PDF, incident.Delta, incident.Distant = 1, true, true
}
