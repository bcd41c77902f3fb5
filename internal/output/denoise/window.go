package denoise

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

const (
	// The ridge of each group of features, relative to the noise's variance over the squared brightness.
	ridgePlace  = 1
	ridgeAlbedo = 0.03
	ridgeNormal = 1

	ridgeGuideNoise = 0.4  // see noiseRidge
	ridgeFloor      = 1e-4 // the least such ratio
	contrastGain    = 10   // how much the variance of a window's values adds to the slopes that are expected
	negligible      = 0.05 // a group that varies by less than this share of its ridge is left out
)

// The regression's variables come in groups of three. All are relative to the window's centre.
const (
	place  = iota // 1, x and y
	albedo        // R, G and B
	normal        // X, Y and Z
	value         // the channels that the other groups predict
)

// member is a pixel of a window.
type member struct {
	// groups are scaled by the square root of the pixel's weight, which is therefore groups[place].X.
	groups [value + 1]vec.Vec3
	index  int
}

// window is a weighted linear regression of the pixels around one on their guides.
type window struct {
	members       []member
	origin        vec.Vec3 // the centre's estimate
	guideVariance vec.Vec2 // of the albedo and the normal there

	// Weighted sums over the members.
	variance                   float32
	albedoSpread, normalSpread float32
}

// model is the solution of a window's regression.
type model struct {
	groups []int // those that vary in the window
	slopes [maxFeatures]vec.Vec3

	leverage   float32 // of a member, for each unit of its weight
	confidence float32 // the weight of this window among those that overlap
}

// fit solves the window by ridge regression. The ridge is the noise's variance over the variance that is expected
// of a slope, so a noisy window tends to a plain mean and does not fit its noise.
func (w *window) fit(m *model, radius int) {
	var gram matrix
	gram.setBlock(0, 0, w.moments(place, place))
	*(*[3]vec.Vec3)(m.slopes[:]) = w.moments(place, value)
	weight, squares := gram[0][0], w.squaredValues()
	variance := w.variance / weight
	contrast := max((squares-m.slopes[0].Dot(m.slopes[0])/weight)/(3*weight)-variance, 0)
	relative := variance/(level(w.origin)+contrastGain*contrast) + ridgeFloor

	ridges := [...]float32{place: ridgePlace * relative, albedo: ridgeAlbedo * relative, normal: ridgeNormal * relative}
	ridges[albedo] += noiseRidge(weight*w.guideVariance.X, w.albedoSpread)
	ridges[normal] += noiseRidge(weight*w.guideVariance.Y, w.normalSpread)
	m.groups = append(m.groups[:0], place)
	if w.albedoSpread > negligible*ridges[albedo] {
		m.groups = append(m.groups, albedo)
	}
	if w.normalSpread > negligible*ridges[normal] {
		m.groups = append(m.groups, normal)
	}
	for row := 1; row < len(m.groups); row++ {
		for column := range row + 1 {
			gram.setBlock(row, column, w.moments(m.groups[row], m.groups[column]))
		}
		*(*[3]vec.Vec3)(m.slopes[3*row:]) = w.moments(m.groups[row], value)
	}

	n, moments := 3*len(m.groups), m.slopes
	var ridge [maxFeatures]float32
	for i := 1; i < n; i++ {
		ridge[i] = ridges[m.groups[i/3]] + 1e-4*gram[i][i] // the second term is for float32's sake
		gram[i][i] += ridge[i]
	}
	gram.factor(n)
	gram.solve(n, &m.slopes)

	var freedom float32 // about the trace of the hat matrix
	for i := range n {
		freedom += 1 - ridge[i]*f32.Sqr(gram[i][i])
		squares -= m.slopes[i].Dot(moments[i])
	}
	m.leverage = freedom / weight
	explained := (w.variance + tiny) / (w.variance + tiny + max(squares/3, 0)) // how much of the residual is noise
	m.confidence = explained * explained * f32.Sqrt(weight/freedom) / float32(radius)
}

// noiseRidge keeps the regression from copying, or even amplifying, a guide that varies by little more than its own
// noise. That noise comes from the same samples as the colour's, so the two would fit well.
func noiseRidge(noise, spread float32) float32 {
	return ridgeGuideNoise * noise * noise / (noise + spread + tiny)
}

// moments returns the sums of the products of two groups' variables, by rows for the first.
func (w *window) moments(first, second int) [3]vec.Vec3 {
	var x, y, z vec.Vec3
	for k := range w.members {
		groups := &w.members[k].groups
		a, b := &groups[first&3], groups[second&3] // the masks spare the bounds checks
		x, y, z = x.Add(b.Scale(a.X)), y.Add(b.Scale(a.Y)), z.Add(b.Scale(a.Z))
	}
	return [3]vec.Vec3{x, y, z}
}

func (w *window) squaredValues() (sum float32) {
	for k := range w.members {
		v := w.members[k].groups[value]
		sum += v.Dot(v)
	}
	return sum
}

// predict returns a member's value under the model, scaled like its groups.
func (m *model) predict(p *member) (v vec.Vec3) {
	for i, group := range m.groups {
		x, slopes := &p.groups[group&3], (*[3]vec.Vec3)(m.slopes[3*i:])
		v = v.Add(slopes[0].Scale(x.X).Add(slopes[1].Scale(x.Y)).Add(slopes[2].Scale(x.Z)))
	}
	return v
}
