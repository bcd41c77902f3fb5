package sky

import (
	"iter"
	"math"
)

// ray starts at height h, and mu is the cosine of its angle to the zenith there.
type ray struct{ h, mu float64 }

// horizon returns the mu below which rays from a height meet the ground.
func horizon(h float64) float64 { return -math.Sqrt(h*(h+2*groundRadius)) / (groundRadius + h) }

func (r ray) grounded() bool { return r.mu < horizon(r.h) }

// length returns the distance to the ground or to space.
func (r ray) length() float64 {
	radius := groundRadius + r.h
	end, side := groundRadius+topHeight, 1.0
	if r.grounded() {
		end, side = groundRadius, -1
	}
	return max(side*math.Sqrt(max(end*end-radius*radius*(1-r.mu*r.mu), 0))-radius*r.mu, 0)
}

// point is a place on a ray.
type point struct {
	h float64
	// The zenith there is rise times the zenith at the ray's start plus run times its direction.
	rise, run float64
}

func (r ray) at(t float64) point {
	start := groundRadius + r.h
	radius := math.Sqrt(start*start + 2*start*r.mu*t + t*t)
	return point{h: max(radius-groundRadius, 0), rise: start / radius, run: t / radius}
}

// sunCosine returns the cosine of the sun's angle to the zenith, given that at the ray's start and that
// of its angle to the ray.
func (p point) sunCosine(atStart, toRay float64) float64 { return p.rise*atStart + p.run*toRay }

// steps yields the middle of each of n pieces of the ray, and the matter in it. They are shortest at
// the start.
func (r ray) steps(n int) iter.Seq2[point, matter] {
	return func(yield func(point, matter) bool) {
		unit := r.length() / float64(n*n)
		for i := range n {
			from, to := unit*float64(i*i), unit*float64((i+1)*(i+1))
			if p := r.at((from + to) / 2); !yield(p, matterAt(p.h, to-from)) {
				return
			}
		}
	}
}

// columnAbove returns the matter between a height and space.
func columnAbove(h, mu float64) (sum matter) {
	for _, m := range (ray{h, mu}).steps(64) {
		sum = matter{sum.air + m.air, sum.aerosol + m.aerosol, sum.ozone + m.ozone}
	}
	return sum
}

// segment is a step of a ray. For each way of scattering it holds the share of the light scattered
// there that reaches the ray's start, times the optical depth.
type segment struct {
	point
	rayleigh, isotropic, lobe spectrum
	diffuse                   spectrum // all that turns diffuse light into the ray
}

// march cuts a ray into n segments, and returns them with the diffuse light's transmittance. To that
// light the share turned of the lobe is an obstacle, and the rest is not.
func (a *atmosphere) march(r ray, n int, turned float64) (segments []segment, transmittance spectrum) {
	var depth, diffuseDepth spectrum
	for p, m := range r.steps(n) {
		s := segment{point: p}
		for b, o := range a.optics {
			all, diffuse := o.extinction(m), o.extinction(m)-(1-turned)*o.lobe(m)
			seen := meanTransmittance(diffuseDepth[b], diffuse)
			s.rayleigh[b], s.isotropic[b] = seen*o.rayleigh(m), seen*o.isotropic(m)
			s.diffuse[b] = s.rayleigh[b] + s.isotropic[b] + seen*turned*o.lobe(m)
			// Only the last of a run of forward scatterings counts, so here the lobe is an obstacle.
			s.lobe[b] = meanTransmittance(depth[b], all) * o.lobe(m)
			depth[b] += all
			diffuseDepth[b] += diffuse
		}
		segments = append(segments, s)
	}
	for b, d := range diffuseDepth {
		transmittance[b] = math.Exp(-d)
	}
	return segments, transmittance
}

// meanTransmittance averages over a slab of some optical depth that lies behind another.
func meanTransmittance(before, depth float64) float64 {
	if depth == 0 {
		return math.Exp(-before)
	}
	return math.Exp(-before) * -math.Expm1(-depth) / depth
}
