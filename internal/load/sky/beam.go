package sky

import "math"

// beam is the sunlight at a point that nothing but the aerosols' lobe has scattered.
type beam struct {
	total spectrum
	// spread is total times the mean cosine of the light's angle to the sun. Each scattering by the
	// lobe multiplies that cosine by its own, and their number has a Poisson distribution.
	spread spectrum
	direct spectrum // the part that was never scattered
}

// fillBeams computes a row of the table. Its columns crowd near the horizon.
func (a *atmosphere) fillBeams(row int) {
	h := rowHeight(row, len(a.beams))
	for column := range a.beams[row] {
		u := float64(column) / float64(len(a.beams[row])-1)
		path, entry := columnAbove(h, lerp(horizon(h), 1, u*u)), &a.beams[row][column]
		for b, o := range a.optics {
			entry.direct[b] = math.Exp(-o.extinction(path))
			entry.spread[b] = math.Exp(o.lobe(path)*lobeCosine - o.extinction(path))
			entry.total[b] = math.Exp(o.lobe(path) - o.extinction(path))
		}
	}
}

// beamAt returns the beam at a height where the sun's angle to the zenith has the cosine mu.
func (a *atmosphere) beamAt(h, mu float64) beam {
	low := horizon(h)
	if mu < low {
		return beam{}
	}
	columns := len(a.beams[0])
	row, v := locateHeight(h, len(a.beams))
	column, u := locate(math.Sqrt((mu-low)/(1-low))*float64(columns-1), columns)
	p, q, r, s := &a.beams[row][column], &a.beams[row][column+1], &a.beams[row+1][column], &a.beams[row+1][column+1]
	return beam{
		total:  bilinear(&p.total, &q.total, &r.total, &s.total, u, v),
		spread: bilinear(&p.spread, &q.spread, &r.spread, &s.spread, u, v),
		direct: bilinear(&p.direct, &q.direct, &r.direct, &s.direct, u, v),
	}
}

// aureole returns what the lobe scatters out of one band of the beam, at an angle to the sun. Light
// that it has scattered before is taken for one wider lobe with the right mean cosine.
func (l *beam) aureole(b int, cosine, lobePhase float64) float64 {
	light := l.direct[b] * lobePhase
	if scattered := l.total[b] - l.direct[b]; scattered > 1e-6*l.total[b] {
		g := lobeCosine * (l.spread[b] - l.direct[b]) / scattered
		light += scattered * henyeyGreenstein(g, cosine)
	}
	return light
}
