package bvh

// project returns a vertex of a leaf in the ray's frame, with z not yet scaled.
func (f *rayFrame) project(l leaf, corner, column int) (x, y, z float64) {
	px := l.coordinate(int(f.axes[0]), corner, column) - f.origin[0]
	py := l.coordinate(int(f.axes[1]), corner, column) - f.origin[1]
	pz := l.coordinate(int(f.axes[2]), corner, column) - f.origin[2]
	return float64(px - float32(f.shear[0]*pz)), float64(py - float32(f.shear[1]*pz)), float64(pz)
}

// intersect tests one triangle of a leaf. If the ray meets it with 0 < t < tMax, intersect sets the
// distance, barycentrics and side of hit and returns true.
func (f *rayFrame) intersect(l leaf, column int, tMax float32, hit *Hit) bool {
	ax, ay, az := f.project(l, 0, column)
	bx, by, bz := f.project(l, 1, column)
	cx, cy, cz := f.project(l, 2, column)

	// Each vertex is weighted by the edge function opposite.
	wa, wb, wc := bx*cy-by*cx, cx*ay-cy*ax, ax*by-ay*bx
	if min(wa, wb, wc) < 0 && max(wa, wb, wc) > 0 {
		return false
	}
	// A triangle seen edge-on has a sum of zero, and t is then NaN.
	sum := wa + wb + wc
	scale, inverseZ := 1/sum, float64(f.shear[2])
	t := float32((float64(wa*az) + float64(wb*bz) + float64(wc*cz)) * inverseZ * scale)
	if !(t > 0 && t < tMax) {
		return false
	}
	hit.T, hit.U, hit.V = t, float32(wb*scale), float32(wc*scale)
	hit.Back = (sum > 0) == (inverseZ > 0)
	return true
}
