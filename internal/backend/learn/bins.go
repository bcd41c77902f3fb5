package learn

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/sample"
)

// source is where a scattered ray has found light. Any point nearby can aim at it, which allows for parallax
// (Ruppert et al. 2020) and lets many cells share the few rays that find a small bright patch.
type source struct {
	at       vec.Vec3 // or, if it is distant, its direction
	distance float32  // from the ray's origin; 0 if it is distant
	strength float32  // the ray's value over its cosine
	half     uint32
}

// sourcesPerGroup is about how many sources are drawn from a group's records.
const sourcesPerGroup = 6000

// sourcesOf resamples records by their values, systematically. A bright one gives several sources, so that it is
// seen from several points of each cell.
func sourcesOf(records []record) (sources []source) {
	var total float64
	for i := range records {
		if records[i].PDF > 0 {
			total += float64(records[i].value())
		}
	}
	step, credit := total/sourcesPerGroup, 0.5
	for i := range records {
		r := &records[i]
		if r.PDF == 0 || step == 0 {
			continue
		}
		s := source{at: r.Wi, strength: 1 / max(f32.Abs(r.Wi.Dot(r.N)), 0.1), half: r.half}
		if r.Distance < f32.Far && r.Distance > 0 {
			s.at, s.distance = r.P.Add(r.Wi.Scale(r.Distance)), r.Distance
		}
		for credit += float64(r.value()) / step; credit >= 1; credit-- {
			sources = append(sources, s)
		}
	}
	return sources
}

// bins are those of a [guide.Histogram], by rows.
type bins [guide.Side * guide.Side]float32

// add takes in source number k, as seen from one of a cell's records.
func (b *bins) add(s *source, cell []record, k int, h *guide.Histogram) {
	from, wi, weight := &cell[uint64(sample.Hash(uint32(k)))*uint64(len(cell))>>32], s.at, s.strength
	if s.distance > 0 {
		wi = s.at.Sub(from.P)
		squared := wi.Dot(wi)
		if usable := squared > 1/f32.Far && squared < f32.Far; !usable {
			return
		}
		wi, weight = wi.Scale(1/f32.Sqrt(squared)), weight*min(s.distance*s.distance/squared, 4)
	}
	if cos := wi.Dot(from.N); cos > 0 {
		x, y, _ := h.Square(wi)
		b[min(int(y), guide.Side-1)*guide.Side+min(int(x), guide.Side-1)] += weight * cos
	}
}

// blur spreads each bin a little to its neighbours.
func (b *bins) blur() {
	const spread = 0.1
	for _, stride := range [2]int{1, guide.Side} {
		sharp := *b
		for i := stride; i < len(b)-stride; i++ {
			b[i] += spread * (sharp[i-stride] + sharp[i+stride] - 2*sharp[i])
		}
	}
}

// accumulate fills in a histogram's cumulative distributions.
func (b *bins) accumulate(h *guide.Histogram) {
	var rows [guide.Side]float32
	for row := range rows {
		rows[row] = cumulative(b[row*guide.Side:][:guide.Side], &h.Columns[row])
	}
	cumulative(rows[:], &h.Rows)
}

// cumulative fills in a distribution, and returns the sum of its weights. If that is 0, it is uniform.
func cumulative(weights []float32, cdf *guide.CDF) (sum float32) {
	var starts [guide.Side]float32
	for i, weight := range weights {
		starts[i], sum = sum, sum+weight
	}
	*cdf = guide.CDF{}
	for i, start := range starts {
		share := float32(i) / guide.Side
		if sum > 1/f32.Far {
			share = start / sum
		}
		cdf.Starts[i/2] |= uint32(share*guide.Total+0.5) << (i % 2 * 16)
	}
	return sum
}
