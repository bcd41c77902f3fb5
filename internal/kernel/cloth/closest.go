package cloth

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

// Triangle is three corners, anticlockwise from the front.
type Triangle struct{ A, B, C vec.Vec3 }

func (t Triangle) at(weights vec.Vec3) vec.Vec3 {
	return t.A.Add(t.B.Sub(t.A).Scale(weights.Y)).Add(t.C.Sub(t.A).Scale(weights.Z))
}

// normal is not of unit length.
func (t Triangle) normal() vec.Vec3 { return t.B.Sub(t.A).Cross(t.C.Sub(t.A)) }

func (t Triangle) rotated() Triangle { return Triangle{t.B, t.C, t.A} }

// lowest and highest are the corners of its bounding box.
func (t Triangle) lowest() vec.Vec3  { return t.A.Min(t.B).Min(t.C) }
func (t Triangle) highest() vec.Vec3 { return t.A.Max(t.B).Max(t.C) }

// squaredApart returns the squared distance between two boxes.
func squaredApart(lo, hi, otherLo, otherHi vec.Vec3) float32 {
	return f32.Sqr(apart(lo.X, hi.X, otherLo.X, otherHi.X)) + f32.Sqr(apart(lo.Y, hi.Y, otherLo.Y, otherHi.Y)) + f32.Sqr(apart(lo.Z, hi.Z, otherLo.Z, otherHi.Z))
}

func apart(lo, hi, otherLo, otherHi float32) float32 {
	return f32.AtLeast(otherLo-hi, 0) + f32.AtLeast(lo-otherHi, 0)
}

// weightsOf returns the barycentric coordinates of a point's projection. Without an area they are those of A.
func (t Triangle) weightsOf(p vec.Vec3) vec.Vec3 {
	ab, ac, ap := t.B.Sub(t.A), t.C.Sub(t.A), p.Sub(t.A)
	n := ab.Cross(ac)
	n = n.Scale(1 / f32.AtLeast(n.Dot(n), 1/f32.Far))
	b, c := ap.Cross(ac).Dot(n), ab.Cross(ap).Dot(n)
	return vec.V3(1-b-c, b, c)
}

// holds reports whether a point's projection is inside the triangle.
func (t Triangle) holds(p vec.Vec3) bool {
	w := t.weightsOf(p)
	return w.X >= 0 && w.Y >= 0 && w.Z >= 0 && w.X < 1
}

// pair is the closest points so far of a face of the cloth and of an obstacle.
type pair struct {
	onFace, onObstacle vec.Vec3
	squared            float32 // their distance; or a bound on it, unless they are exact
	exact              bool
	enough             float32 // the squared distance beyond which a face is content with a bound
}

func (p *pair) offer(onFace, onObstacle vec.Vec3) {
	if between := onFace.Sub(onObstacle); between.Dot(between) < p.squared {
		p.onFace, p.onObstacle, p.squared, p.exact = onFace, onObstacle, between.Dot(between), true
	}
}

// improve takes in an obstacle, and reports whether it is nearer. The closest points of two triangles that do not cross
// are a corner and a point inside the other, or lie on two edges.
func (p *pair) improve(face, obstacle Triangle) bool {
	before, n := p.squared, obstacle.normal()
	n = n.Scale(1 / f32.AtLeast(n.Length(), 1/f32.Far))
	corner, height := face.A, n.Dot(face.A.Sub(obstacle.A))
	heightB, heightC := n.Dot(face.B.Sub(obstacle.A)), n.Dot(face.C.Sub(obstacle.A))
	oneSide := height*heightB >= 0 && height*heightC >= 0
	if f32.Abs(heightB) < f32.Abs(height) {
		corner, height = face.B, heightB
	}
	if f32.Abs(heightC) < f32.Abs(height) {
		corner, height = face.C, heightC
	}
	// Mostly the corner that is nearest to the obstacle's plane decides.
	switch {
	case oneSide && height*height >= p.squared:
		return false
	case oneSide && obstacle.holds(corner):
		p.offer(corner, corner.Sub(n.Scale(height)))
	case face.A == face.B:
		for range uint32(3) {
			p.offer(corner, closestOnSegment(corner, obstacle.A, obstacle.B))
			obstacle = obstacle.rotated()
		}
	default:
		least := squaredApart(face.lowest(), face.highest(), obstacle.lowest(), obstacle.highest())
		if oneSide {
			least = max(least, height*height)
		}
		if least < min(p.enough, p.squared) {
			p.tryAll(face, obstacle, n)
		} else if least < p.squared {
			p.squared, p.exact = least, false
		}
	}
	return p.squared < before
}

// tryAll offers every pair of features. n is the obstacle's unit normal.
func (p *pair) tryAll(face, obstacle Triangle, n vec.Vec3) {
	faceNormal := face.normal()
	faceNormal = faceNormal.Scale(1 / f32.AtLeast(faceNormal.Length(), 1/f32.Far))
	for range uint32(3) {
		if height := n.Dot(face.A.Sub(obstacle.A)); height*height < p.squared && obstacle.holds(face.A) {
			p.offer(face.A, face.A.Sub(n.Scale(height)))
		}
		if height := faceNormal.Dot(obstacle.A.Sub(face.A)); height*height < p.squared && face.holds(obstacle.A) {
			p.offer(obstacle.A.Sub(faceNormal.Scale(height)), obstacle.A)
		}
		for range uint32(3) {
			p.offerSegments(face.A, face.B, obstacle.A, obstacle.B)
			obstacle = obstacle.rotated()
		}
		face, obstacle = face.rotated(), obstacle.rotated()
	}
}

func closestOnSegment(p, a, b vec.Vec3) vec.Vec3 {
	along := b.Sub(a)
	return a.Add(along.Scale(f32.Saturate(p.Sub(a).Dot(along) / f32.AtLeast(along.Dot(along), 1/f32.Far))))
}

// offerSegments offers the closest points of the face's edge ab and the obstacle's cd. It starts from where their lines
// are closest, and projects onto each in turn (Lumelsky, "On Fast Computation of Distance Between Line Segments", 1985).
func (p *pair) offerSegments(a, b, c, d vec.Vec3) {
	ab, cd := b.Sub(a), d.Sub(c)
	across := ab.Cross(cd)
	s := f32.Saturate(c.Sub(a).Cross(cd).Dot(across) / f32.AtLeast(across.Dot(across), 1/f32.Far))
	onObstacle := closestOnSegment(a.Add(ab.Scale(s)), c, d)
	p.offer(closestOnSegment(onObstacle, a, b), onObstacle)
}
