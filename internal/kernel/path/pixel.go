package path

import (
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/guide"
	"github.com/metatron-render/metatron/internal/kernel/sample"
	"github.com/metatron-render/metatron/internal/kernel/spectra"
	"github.com/metatron-render/metatron/internal/kernel/trace"
)

// Wants reports whether a pixel has work left before it has the given number of samples.
func Wants(image film.Film, index, samples uint32) bool {
	pixel := image.Pixels.At(index)
	return pixel.Samples < samples && pixel.Stopped == 0
}

// ReviewTile lets adaptive sampling stop pixels of a tile. A back end calls it at each count of samples for
// which [film.IsReview] holds, before any pixel of the tile goes on.
func ReviewTile(job *Job, image film.Film, tile, samples uint32) {
	left, top := job.Tiles.Corner(tile)
	job.Adaptive.Review(image.Pixels, left, top, job.Width, job.Height, samples)
}

// turnsInRound is the most turns of the path loop for which a lane whose path has ended waits for the others. Ending a path and
// starting the next stalls all the lanes that go on, so it is done for several at a time.
const turnsInRound = 3

// RenderAt adds samples to a pixel, until it has the given number. Pixels are numbered by rows from the top left. The
// pixel's running means stay in memory, where they take no registers while a path is traced.
//
// One loop runs over both the samples and their bounces. On a GPU, a lane whose path has ended then soon starts its next
// one, and does not wait for the longest path of its subgroup (Novák et al., "Path Regeneration for Interactive
// Path Tracing", 2010).
func RenderAt(job *Job, query *trace.Query, image film.Film, index, samples uint32) {
	if !Wants(image, index, samples) {
		return
	}
	var p path
	block := job.blockAt(index)
	n, state := image.Pixels.At(index).Samples<<block.Splits, ended
	for n>>block.Splits < samples {
		if state != alive {
			p.begin(job, query, image, index, n, block)
			state = alive
		}
		for turn := uint32(0); turn < turnsInRound && state == alive; turn++ {
			state = p.extend(job, query)
		}
		if state != alive {
			s := film.Sample{Number: n, Splits: block.Splits}
			p.finish(job, state == reachedBackground, &s)
			job.deposit(image, index, &s)
			n++
		}
	}
}

// blockAt returns what has been learned of a pixel.
func (job *Job) blockAt(index uint32) guide.Block {
	if !job.Features.Has(feature.Learning) || job.Guide.Empty() {
		return guide.Block{}
	}
	return *job.Guide.BlockAt(index%job.Width, index/job.Width)
}

// begin makes p path number n of a pixel.
func (p *path) begin(job *Job, query *trace.Query, image film.Film, index, n uint32, block guide.Block) {
	x, y := index%job.Width, index/job.Width
	*p = path{pixelNoise: block.Noise}
	p.start(job, x, y, n)
	if job.Features.Has(feature.Learning) && image.Trails.Len() > 0 {
		p.trail = image.Trails.At(index*(image.Trails.Len()/image.Pixels.Len()) + n)
	}
	if job.Features.Has(feature.Guides) && n == 0 && job.IsPose == 0 {
		p.findDepthAndID(job, query, x, y, image.Guides.At(index))
	}
}

// deposit adds the result of a path to its pixel.
func (job *Job) deposit(image film.Film, index uint32, s *film.Sample) {
	if job.Features.Has(feature.Guides) {
		image.Guides.At(index).Add(s)
	}
	image.Pixels.At(index).Add(s)
}

// start makes a zero path into path number n of the pixel at (x, y): it draws the wavelengths and the
// camera ray.
func (p *path) start(job *Job, x, y, n uint32) {
	p.sampler = sample.NewSampler(job.Scene.Sobol, job.Seed, y*job.Width+x, n)
	u := p.sampler.Joint4D(cameraDecision)
	p.wavelengths.Sample(job.Scene.Colors, u.Z)
	var lens vec.Vec2
	if job.Camera.LensRadius > 0 {
		lens = sample.Disc(p.sampler.Get4D(p.dimension(forLens)).XY())
	}
	p.ray, p.tMax = job.Camera.Ray(job.imagePoint(x, y, job.Filter.Sample(u.XY())), lens)

	p.throughput, p.onlyClearGlass = spectra.Flat(1), true
	p.appearance.pending = job.Features.Has(feature.Guides)
	if job.Scene.Features.Has(feature.Volumes) {
		p.inside, p.uHero, p.pdfRatios = job.Inside, u.W, spectra.Flat(1)
	}
}

// imagePoint returns the camera's coordinates for an offset from the centre of the pixel at (x, y).
func (job *Job) imagePoint(x, y uint32, offset vec.Vec2) vec.Vec2 {
	return vec.V2(2*(float32(x)+0.5+offset.X)/float32(job.Width)-1, 1-2*(float32(y)+0.5+offset.Y)/float32(job.Height))
}
