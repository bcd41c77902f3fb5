package bvh

// projection holds the vertices of a leaf in a ray's frame, with z not yet scaled.
type projection struct{ x, y, z [maxVertices]float32 }

// wideVertex is a vertex of a projection in float64, where the products of its coordinates are exact.
type wideVertex struct{ x, y, z float64 }

func (p *projection) vertex(i int) wideVertex {
	return wideVertex{float64(p.x[i]), float64(p.y[i]), float64(p.z[i])}
}

func (f *rayFrame) project(l leaf, p *projection) {
	for i := range l.rowLength {
		x := l.coordinate(int(f.axes[0]), i) - f.origin[0]
		y := l.coordinate(int(f.axes[1]), i) - f.origin[1]
		z := l.coordinate(int(f.axes[2]), i) - f.origin[2]
		p.x[i], p.y[i], p.z[i] = x-float32(f.shear[0]*z), y-float32(f.shear[1]*z), z
	}
}

// intersect tests one triangle of a leaf. If the ray meets it with 0 < t < tMax, intersect sets the
// distance, barycentrics and side of hit and returns true.
func (f *rayFrame) intersect(l leaf, p *projection, column int, tMax float32, hit *Hit) bool {
	a, b, c := p.vertex(l.corner(column, 0)), p.vertex(l.corner(column, 1)), p.vertex(l.corner(column, 2))

	// Each vertex is weighted by the edge function opposite.
	wa, wb, wc := b.x*c.y-b.y*c.x, c.x*a.y-c.y*a.x, a.x*b.y-a.y*b.x
	if min(wa, wb, wc) < 0 && max(wa, wb, wc) > 0 {
		return false
	}
	// A triangle seen edge-on has a sum of zero, and t is then NaN.
	sum := wa + wb + wc
	scale, inverseZ := 1/sum, float64(f.shear[2])
	t := float32((float64(wa*a.z) + float64(wb*b.z) + float64(wc*c.z)) * inverseZ * scale)
	if !(t > 0 && t < tMax) {
		return false
	}
	hit.T, hit.U, hit.V = t, float32(wb*scale), float32(wc*scale)
	hit.Back = (sum > 0) == (inverseZ > 0)
	return true
}
