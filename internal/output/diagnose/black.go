package diagnose

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// lightProbes is the number of times that the light is sampled, over all the black points.
const lightProbes = 2048

// few of them are as good as none, so that a crack does not open a room.
const few = lightProbes / 100

const closedShell = "it is the inside of a closed shell, which the camera sees through but light cannot enter; --preset photo lights it"

// lighting counts the outcomes of [lightProbes] probes.
type lighting struct {
	open    int // a scattered ray left the scene
	aimed   int // a light shines at the point's side of its surface,
	reached int // and nothing is in the way
	backs   int // the point is on the back of its surface
}

func (l lighting) isClosed() bool { return l.open <= few && l.reached <= few }

// whyBlack gives the reason why no light comes from the points in view.
func (p *prober) whyBlack(points []point) string {
	scene := p.job.Scene
	hasEnvironment := !scene.Lights.Environment.Empty()
	hasLights := scene.Features.Has(feature.PunctualLights | feature.Suns | feature.EmissiveSurfaces)
	l := p.measureLighting(points)
	if hasEnvironment {
		l.reached = max(l.reached, l.open) // a uniform one is never sampled
	}

	switch closed := l.isClosed(); {
	case p.job.MaxDepth == 0:
		return "--max-depth 0 shows only emitters, and none is in view"
	case closed && !p.isCameraEnclosed():
		return closedShell
	case closed && 2*l.backs > lightProbes:
		return "the camera is inside a closed mesh, which no light enters; move it with --look-from and --look-at"
	case closed:
		return "the camera is in a closed room, and no light reaches into it; add a lamp or an opening"
	case !hasEnvironment && !hasLights:
		return "the scene has no lights and no environment; try --env studio"
	case l.reached > few && p.job.Inside.Matters(p.world):
		return "the camera is inside a volume that absorbs the light; move it with --look-from and --look-at"
	case l.reached > few && hasEnvironment:
		return "light reaches it, but its materials are black"
	case l.reached > few:
		return "light reaches it, but its materials are black, or are mirrors or glass with nothing to show; try --env studio"
	case l.aimed > few:
		return "it is all in shadow, as other surfaces block the lights; try --env studio"
	}
	return "no light shines on it, as the lights are behind it, point elsewhere or are out of range; try --env studio"
}

func (p *prober) measureLighting(points []point) (l lighting) {
	scene := p.job.Scene
	for n := range uint32(lightProbes) {
		at, sampler := &points[int(n)%len(points)], p.sampler(n)
		origin := at.surface.OffsetOrigin(at.normal)
		if at.back {
			l.backs++
		}
		if !p.isBlocked(geometry.Ray{Origin: origin, Direction: sample.Cosine(at.normal, sampler.Get4D(forDirection).XY())}, f32.Far, n) {
			l.open++
		}

		var wavelengths spectra.Wavelengths
		wavelengths.Sample(scene.Colors, sampler.Get4D(forWavelengths).X)
		var incident light.Sample
		receiver := light.Receiver{P: at.surface.P, N: at.normal}
		if !scene.Lights.Sample(p.world, &receiver, &wavelengths, sampler.Get4D(forLight), &incident) || incident.Wi.Dot(at.normal) <= 0 {
			continue
		}
		l.aimed++
		shadow := trace.Shadow{Ray: geometry.Ray{Origin: origin, Direction: incident.Wi}, TMax: f32.Far, Delta: true}
		if !incident.Distant {
			shadow.Ray.Direction, shadow.TMax = incident.End.Sub(origin), 1
		}
		if shadow.Transmittance(p.query, p.world, scene.Albedos, &wavelengths, sampler.Keyed(forAlpha)).Positive() {
			l.reached++
		}
	}
	return l
}
