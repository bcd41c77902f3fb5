package sky

import "math"

// rowHeight returns the height of a table's row. Rows crowd near the ground, where the haze is.
func rowHeight(row, rows int) float64 {
	u := float64(row) / float64(rows-1)
	return topHeight * u * u
}

// locateHeight is the inverse of rowHeight.
func locateHeight(h float64, rows int) (row int, t float64) {
	return locate(math.Sqrt(h/topHeight)*float64(rows-1), rows)
}

// locate splits a place in a table of n entries into an index and the share of the next entry.
func locate(place float64, n int) (i int, t float64) {
	place = min(max(place, 0), float64(n-1))
	i = min(int(place), n-2)
	return i, place - float64(i)
}

func lerp(a, b, t float64) float64 { return a + (b-a)*t }

// bilinear interpolates between a and b by u, between c and d likewise, and between those by v.
func bilinear(a, b, c, d *spectrum, u, v float64) (s spectrum) {
	wa, wb, wc, wd := (1-u)*(1-v), u*(1-v), (1-u)*v, u*v
	for i := range s {
		s[i] = wa*a[i] + wb*b[i] + wc*c[i] + wd*d[i]
	}
	return s
}
