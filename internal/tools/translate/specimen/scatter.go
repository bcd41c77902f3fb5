package specimen

import (
	"math/rand/v2"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
)

// Trial is the inputs and results of [Scatter], which tries the real kernel rather than the language.
type Trial struct {
	Parameters bsdf.Parameters
	Wi, U      vec.Vec3
	Results    [3]spectra.Sampled // the value, the sample's weight, and its direction with the value's density
}

// Scatter evaluates and samples the BSDF of trial i.
func Scatter(tables *bsdf.Tables, trials res.Buf[Trial], i uint32) {
	trial := trials.At(i)
	var b bsdf.BSDF
	b.Init(tables, &trial.Parameters)
	side := bsdf.Reflected
	if trial.Wi.Z < 0 {
		side = bsdf.Transmitted
	}
	value, pdf := b.Eval(trial.Wi, side)
	trial.Results[0] = value
	var s bsdf.Sample
	if b.Sample(vec.V2(trial.U.X, trial.U.Y), trial.U.Z, &s) {
		trial.Results[1], trial.Results[2] = s.Weight, spectra.Sampled(s.Wi.Extend(pdf))
	}
}

// Randomize draws a surface with any layers.
func (t *Trial) Randomize(random *rand.Rand) {
	u := random.Float32
	spectrum := func() spectra.Sampled { return spectra.Of(u(), u(), u(), u()) }
	direction := func(spread float32) vec.Vec3 { return sample.Sphere(vec.V2(spread*u(), u())) }
	roughness := func() float32 { return float32(min(random.IntN(4), 1)) * (0.2 + 0.8*u()) }
	optional := feature.Anisotropy | feature.Iridescence | feature.Clearcoat | feature.Sheen | feature.DiffuseTransmission
	bases := []feature.Set{0, feature.ThinGlass, feature.SolidGlass, feature.SolidGlass | feature.Dispersion}
	eta := 0.4 + 2*u()
	*t = Trial{Wi: direction(1), U: vec.V3(u(), u(), u()), Parameters: bsdf.Parameters{
		Features: feature.Specular | feature.Set(random.Uint32())&optional | bases[random.IntN(len(bases))],
		Wo:       direction(0.48), Ng: vec.V3(0, 0, 1), Normal: direction(0.1), Base: spectrum(),
		Metallic: u(), Roughness: roughness(), Specular: u(), F0: spectrum().Scale(0.2), F0Peak: 0.2,
		Anisotropy: u(), Tangent: direction(1), Film: bsdf.ThinFilm{Strength: u(), Eta: 1 + u(), Phase: spectrum().Scale(3)},
		Transmission: u(), Translucency: u(), TranslucentColor: spectrum(),
		Interface: bsdf.Interface{IOR: 1, Eta: eta, Etas: spectrum().Scale(0.05).Offset(eta), Hero: spectra.Of(0, 0, 1, 0), HeroWeight: spectra.Of(0, 0, 4, 0)},
		Coat:      u(), CoatRoughness: roughness(), CoatNormal: direction(0.1),
		Sheen: spectrum(), SheenPeak: 1, SheenRoughness: roughness(),
	}}
}
