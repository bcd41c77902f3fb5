package envmap

import (
	"math"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/kernel/light"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Prepare puts the map and its sampling tables in the pool, turned about +Y by so many degrees. The
// estimate of its irradiance is nil if the map is too even to be worth sampling.
//
// Only what is brighter than the map's mean is sampled, since scattered rays find the rest well
// (Karlík et al., "MIS Compensation", 2019).
func (m *Map) Prepare(pool *res.Pool, degrees float64) (light.Environment, *light.Distant) {
	brightness := func(i int) float64 { return float64(m.Texels[i].X+m.Texels[i].Y+m.Texels[i].Z) / 3 }
	var mean float64
	m.eachTexel(func(i int, _ vec.Vec3, solidAngle float64) { mean += brightness(i) * solidAngle / (4 * math.Pi) })

	texels := make([]vec.Vec4, len(m.Texels))
	var total float64
	var toward xform.Vector
	m.eachTexel(func(i int, direction vec.Vec3, solidAngle float64) {
		weight := max(brightness(i)-mean, 0) * solidAngle
		texels[i] = m.Texels[i].Extend(float32(weight))
		total, toward = total+weight, toward.Add(xform.Widen(direction).Scale(weight))
	})
	env := light.Environment{Texels: res.NewBuf(pool, texels), Width: uint32(m.Width), Height: uint32(m.Height), Uniform: res.None}
	turns := degrees / 360
	env.Turn = float32(turns - math.Floor(turns))
	if total <= max(0.01*4*math.Pi*mean, 1e-20) {
		for i := range texels {
			texels[i].W = 0
		}
		return env, nil
	}

	rows, sums := make([]float32, m.Height), make([]float64, m.Height)
	var spans []float32
	var ends []uint32
	firstSpans := make([]uint32, m.Height+1)
	for y := range rows {
		row := texels[y*m.Width : (y+1)*m.Width]
		own := mergeSpans(row, total)
		cdf := make([]float32, len(own))
		sums[y] = accumulate(cdf, func(i int) float64 {
			length := own[i]
			if i > 0 {
				length -= own[i-1]
			}
			return float64(row[own[i]-1].W) * float64(length)
		})
		spans, ends = append(spans, cdf...), append(ends, own...)
		firstSpans[y+1] = uint32(len(spans))
		for x := range row {
			row[x].W = float32(float64(row[x].W) * float64(len(texels)) / total)
		}
	}
	accumulate(rows, func(y int) float64 { return sums[y] })
	env.Rows, env.Spans = res.NewBuf(pool, rows), res.NewBuf(pool, spans)
	env.Ends, env.FirstSpans = res.NewBuf(pool, ends), res.NewBuf(pool, firstSpans)

	// What does not come from one side is taken to come evenly from all. The floor keeps the map in
	// play for a surface that faces away from its sun, which a wide sun can still reach.
	ambient := max(total-toward.Length(), 0.01*total) / 4
	sin, cos := math.Sincos(2 * math.Pi * turns)
	toward = xform.Vector{cos*toward[0] + sin*toward[2], toward[1], cos*toward[2] - sin*toward[0]}
	return env, &light.Distant{Ambient: float32(ambient), Toward: toward.Narrow()}
}

// accumulate fills in a cumulative distribution that ends at exactly 1, and returns the weights' sum.
func accumulate(cdf []float32, weight func(i int) float64) (total float64) {
	for i := range cdf {
		total += weight(i)
	}
	var sum float64
	for i := range cdf {
		sum += weight(i)
		if cdf[i] = 1; sum < total {
			cdf[i] = float32(sum / total)
		}
	}
	return total
}
