package bsdf_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/bsdf"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/tools/chisquare"
)

func TestSamplesFollowTheirDensity(t *testing.T) {
	for name, r := range all() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, at := range []struct{ roughness, cos, tilt float32 }{{0.5, 0.9, 0}, {0.6, 0.3, 0}, {1, 0.6, 0.5}} {
				p := parameters(r, at.roughness, towards(at.cos))
				p.Normal = vec.V3(-at.tilt, 0, 1).Normalize()
				b := prepare(p)
				err := chisquare.Test(func(u vec.Vec4) (vec.Vec3, bool) {
					var s bsdf.Sample
					ok := b.Sample(u.XY(), u.Z, &s)
					return s.Wi, ok
				}, func(wi vec.Vec3) float32 {
					_, pdf := b.Eval(wi, bsdf.Reflected)
					if p.Features.Has(feature.Transmission) {
						_, beyond := b.Eval(wi, bsdf.Transmitted)
						pdf += beyond
					}
					return pdf
				})
				if err != nil {
					t.Errorf("%+v: %v", at, err)
				}
			}
		})
	}
}

func TestWhatAbsorbsNothingScattersEverything(t *testing.T) {
	for name, r := range all() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, roughness := range []float32{0, 0.1, 0.25, 0.5, 0.75, 1} {
				for _, cos := range []float32{1, 0.7, 0.4, 0.1} {
					got := scattered(prepare(parameters(r, roughness, towards(cos))))
					if off := got.Offset(-1); !(max(off.Greatest(), off.Scale(-1).Greatest()) <= 0.015) {
						t.Errorf("at roughness %v and cosine %v it scatters %.3f", roughness, cos, got)
					}
				}
			}
		})
	}
}

func TestExchangingDirectionsChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	direction := func() vec.Vec3 { return sample.Sphere(vec.V2(0.01+0.46*random.Float32(), random.Float32())) }
	for name, r := range reciprocal {
		for i := range 400 {
			roughness, a, b, transmitted := 0.15+0.85*random.Float32(), direction(), direction(), i%2 == 1
			forth, back := parameters(r, roughness, a), parameters(r, roughness, b)
			forth.Base, back.Base = spectra.Of(0.9, 0.6, 0.3, 0.1), spectra.Of(0.9, 0.6, 0.3, 0.1)
			toB, toA, squeeze := b, a, float32(1)
			if transmitted {
				if !forth.Features.Has(feature.Transmission) {
					continue
				}
				// Seen from the far side, the surface is the same one mirrored.
				toB.Z, toA.Z = -b.Z, -a.Z
				if forth.Features.Has(feature.SolidGlass) {
					squeeze, back.Interface.Eta = f32.Sqr(forth.Interface.Eta), 1/forth.Interface.Eta
				}
			}
			one, _ := prepare(forth).Eval(toB, sideOf(transmitted))
			other, _ := prepare(back).Eval(toA, sideOf(transmitted))
			one, other = one.Scale(1/b.Z), other.Scale(squeeze/a.Z)
			if gap := one.Sub(other); !(gap.Dot(gap) <= 1e-6*one.Dot(one)+1e-10) {
				t.Errorf("%s at roughness %v: %v from %v to %v, but %v back", name, roughness, one, a, toB, other)
				break
			}
		}
	}
}

func TestDispersionBendsOneWavelengthAndReflectsThemAll(t *testing.T) {
	p := parameters(glassy(feature.SolidGlass|feature.Dispersion, 1.5, 1), 0, towards(0.6))
	p.Interface.Etas, p.Interface.Hero, p.Interface.HeroWeight = spectra.Of(1.6, 1.55, 1.5, 1.45), spectra.Of(0, 1, 0, 0), spectra.Of(0, 4, 0, 0)
	var bent, mirrored bsdf.Sample
	b := prepare(p)
	b.Sample(vec.Vec2{}, 0.9, &bent)
	b.Sample(vec.Vec2{}, 0.01, &mirrored)
	if sin := f32.Sqrt(1 - bent.Wi.Z*bent.Wi.Z); !bent.Transmitted || !(f32.Abs(sin*1.55-0.8) <= 1e-5) || bent.Weight.Mean() != bent.Weight.Y/4 {
		t.Errorf("the refraction is %+v", bent)
	}
	if mirrored.Transmitted || !(mirrored.Weight.W > 0) || !(mirrored.Weight.X > mirrored.Weight.W) {
		t.Errorf("the reflection is %+v", mirrored)
	}
}

func TestFilmMatchesTheQuarterAndHalfWaveFormulas(t *testing.T) {
	const film, substrate = 1.38, 1.5
	p := parameters(dielectricAlbedo(substrate), 0, up)
	p.Features, p.Base = p.Features|feature.Iridescence, spectra.Sampled{}
	p.Film = bsdf.ThinFilm{Strength: 1, Eta: film, Phase: spectra.Of(0.5, 1, 1.5, 2)}
	quarter := f32.Sqr((substrate - film*film) / (substrate + film*film))
	if got := scattered(prepare(p)).Sub(spectra.Of(quarter, 0.04, quarter, 0.04)); !(got.Dot(got) <= 1e-9) {
		t.Errorf("the reflectance is off by %v", got)
	}
}

func TestNoLegalParametersGiveNaNOrNegativeEnergy(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "20000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		between := func(name string, lo, hi float32) float32 {
			if rapid.Bool().Draw(t, name+" is even") {
				return lo + (hi-lo)*float32(rapid.IntRange(0, 1000).Draw(t, name))/1000
			}
			return rapid.Float32Range(lo, hi).Draw(t, name)
		}
		unit := func(name string) float32 { return between(name, 0, 1) }
		spectrum := func(name string) spectra.Sampled { return spectra.Of(unit(name), unit(name), 0, 1).Scale(unit(name)) }
		direction := func(name string, lowest float32) vec.Vec3 {
			return sample.Sphere(vec.V2(between(name, 0, (1-lowest)/2), unit(name)))
		}
		p := &bsdf.Parameters{
			Wo: direction("wo", 0), Ng: up, Normal: direction("normal", 0.02), Base: spectrum("base"),
			Metallic: unit("metallic"), Roughness: unit("roughness"), Specular: unit("specular"), F0: spectrum("f0"),
			Anisotropy: unit("anisotropy"), Tangent: direction("tangent", -1), Transmission: unit("transmission"),
			Film:         bsdf.ThinFilm{Strength: unit("film"), Eta: between("film eta", 0.25, 100), Phase: spectrum("turns").Scale(5e5)},
			Interface:    bsdf.Interface{IOR: 1, Eta: between("eta", 0.1, 10), Hero: spectra.Of(0, 1, 0, 0), HeroWeight: spectra.Of(0, 4, 0, 0)},
			Translucency: unit("translucency"), TranslucentColor: spectrum("leaf"),
			Coat: unit("coat"), CoatRoughness: unit("coat roughness"), CoatNormal: direction("coat normal", 0.02),
			Sheen: spectrum("sheen"), SheenRoughness: unit("sheen roughness"),
		}
		p.F0Peak, p.SheenPeak, p.Interface.Etas = p.F0.Greatest(), p.Sheen.Greatest(), spectrum("spread").Offset(1).Scale(p.Interface.Eta)
		p.Features = rapid.SampledFrom([]feature.Set{
			0, feature.Specular, feature.Specular | feature.ThinGlass, feature.Specular | feature.SolidGlass,
			feature.Specular | feature.SolidGlass | feature.Dispersion,
		}).Draw(t, "base layer")
		for _, f := range []feature.Set{feature.Anisotropy, feature.Iridescence, feature.DiffuseTransmission, feature.Clearcoat, feature.Sheen} {
			if rapid.Bool().Draw(t, "layer") {
				p.Features |= f
			}
		}

		sound := func(value spectra.Sampled, pdf float32) bool {
			return f32.IsFinite(value.Mean()) && value.Scale(-1).Greatest() <= 0 && f32.IsFinite(pdf) && pdf >= 0
		}
		b := prepare(p)
		if value, pdf := b.Eval(direction("wi", -1), bsdf.Side(rapid.IntRange(0, 2).Draw(t, "side"))); !sound(value, pdf) || !sound(bsdf.Straight(tables, p, true), 0) {
			t.Fatalf("%+v evaluates to %v with density %v", *p, value, pdf)
		}
		var s bsdf.Sample
		u := func() float32 { return between("u", 0, f32.BelowOne) }
		if b.Sample(vec.V2(u(), u()), u(), &s) && (!sound(s.Weight, s.PDF) || f32.Abs(s.Wi.Length()-1) > 1e-3 || !s.Wi.IsFinite()) {
			t.Fatalf("%+v samples %+v", *p, s)
		}
	})
}
