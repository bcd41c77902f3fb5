package flip

import "math"

// plane is one value for each pixel. Filters see its border as repeating for ever.
type plane struct {
	width, height int
	values        []float32
}

// kernel holds an odd number of taps. Its two halves have the same magnitudes.
type kernel []float32

// gaussian returns shape(x)·exp(-x²/2), with x in deviations, less the taps that float32 would lose.
func gaussian(deviation float64, radius int, shape func(x float64) float64) kernel {
	radius = min(radius, int(6*deviation))
	k := make(kernel, 2*radius+1)
	for i := range k {
		x := float64(i-radius) / deviation
		k[i] = float32(shape(x) * math.Exp(-x*x/2))
	}
	return k
}

func (k kernel) sum() (sum float64) {
	for _, tap := range k {
		sum += float64(tap)
	}
	return sum
}

// balanced scales the positive taps to add up to 1, and the negative ones to -1.
func (k kernel) balanced() kernel {
	var positive, negative float32
	for _, tap := range k {
		positive, negative = positive+max(tap, 0), negative-min(tap, 0)
	}
	for i, tap := range k {
		if tap < 0 {
			k[i] /= negative
		} else {
			k[i] /= positive
		}
	}
	return k
}

// apply sets out to the weighted sum of the lines at each offset, taking opposite taps together.
func (k kernel) apply(out []float32, line func(offset int) []float32) {
	radius := len(k) / 2
	for x, v := range line(0)[:len(out)] {
		out[x] = k[radius] * v
	}
	for offset := 1; offset <= radius; offset++ {
		before, after := line(-offset)[:len(out)], line(offset)[:len(out)]
		p, q := k[radius-offset], k[radius+offset]
		for x := range out {
			out[x] += p*before[x] + q*after[x]
		}
	}
}

func (p plane) row(y int) []float32 { return p.values[min(max(y, 0), p.height-1)*p.width:][:p.width] }

// across filters along the rows.
func (p plane) across(k kernel) plane {
	out, radius := plane{p.width, p.height, make([]float32, len(p.values))}, len(k)/2
	padded := make([]float32, p.width+2*radius)
	for y := range p.height {
		row := p.row(y)
		copy(padded[radius:], row)
		for x := range radius {
			padded[x], padded[len(padded)-1-x] = row[0], row[p.width-1]
		}
		k.apply(out.row(y), func(offset int) []float32 { return padded[radius+offset:] })
	}
	return out
}

// down filters along the columns.
func (p plane) down(k kernel) plane {
	out := plane{p.width, p.height, make([]float32, len(p.values))}
	for y := range p.height {
		k.apply(out.row(y), func(offset int) []float32 { return p.row(y + offset) })
	}
	return out
}
