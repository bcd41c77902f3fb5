package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
)

const (
	// falseAlarms is the nominal risk that renders of one scene fail. The true risk is far lower, because
	// the windows overlap, the channels go together and stratified samples beat their variance.
	falseAlarms = 1e-3
	// smallChange is what a test should see in a tenth of the image, or else warn.
	smallChange = 0.05
	// typicalLimit is about the score, in standard deviations, at which a large window fails.
	typicalLimit = 5.5
)

// Noise is the outcome of the statistical test.
type Noise struct {
	// Score is the strongest difference that was found, as a multiple of the most that noise explains.
	Score float64 `json:"score"`
	// Detectable is about the smallest relative change that would show in a tenth of the image. It is
	// 0 if the reference is black.
	Detectable float64 `json:"detectable"`
}

func (r *Result) judgeAlpha(reference, test *Image) {
	if slices.Equal(reference.mean[alpha], test.mean[alpha]) {
		return
	}
	views := []view{{pair{reference: reference, test: test}, alpha, false}}
	if f := strongest(views); f.strength() > 1 {
		a, b := f.means()
		r.fail("alpha", &f.region, "alpha differs in %v: %.4g in the reference and %.4g in the test image", f.region, a, b)
		r.showScores(views)
	}
}

func (r *Result) judgeNoise(reference, test *Image) {
	var views []view
	p, both := pair{reference: reference, test: test}, reference.hasVariance() && test.hasVariance()
	p.learned = reference.learned() || test.learned()
	p.findHandicaps()
	for c := range alpha {
		views = append(views, view{p, c, false})
		if both && !p.adaptive() { // a guessed variance or count would favour one image
			views = append(views, view{p, c, true})
		}
	}
	if !both {
		r.warn("only one image has variance, which weakens the test: render both with --aov variance")
	}
	if p.adaptive() {
		r.warn("adaptive sampling weakens the test, and its bias may count as a difference")
	}
	if reference.samples == 0 || test.samples == 0 {
		r.warn("an image does not record its samples per pixel, so both are taken to have as many")
	}
	if n := min(cmp.Or(reference.samples, fewSamples), cmp.Or(test.samples, fewSamples)); n < fewSamples {
		r.warn("an image has only %d spp, so a change of fewer than about 30 pixels cannot show: use at least %d", n, fewSamples)
	}

	f := strongest(views)
	r.Noise = &Noise{Score: f.strength(), Detectable: detectable(views)}
	r.showScores(views)
	if f.strength() > 1 {
		r.fail("statistical", &f.region, "the images differ in %v: %s (%.1f standard deviations; noise explains %.1f)", f.region, f.change(), f.score, f.limit)
		return
	}
	r.pass("statistical", "the images agree within their noise")
	if r.Noise.Detectable > smallChange {
		r.warn("the images are too noisy to show a change under about %.1f%% in a tenth of the picture: use more samples", 100*r.Noise.Detectable)
	}
}

func (r *Result) showScores(views []view) {
	r.views, r.heat = views, sync.OnceValue(func() []float32 { return localScores(views) })
}

// strongest scans the views, which share the risk of a false alarm.
func strongest(views []view) (best finding) {
	for _, v := range views {
		best = stronger(best, v.scan(falseAlarms/float64(len(views))))
	}
	return best
}

// means returns the average of the channel over the region, in each image.
func (f finding) means() (reference, test float64) {
	v, r := f.view, f.region
	for y := r.Y; y < r.Y+r.Height; y++ {
		for x := r.X; x < r.X+r.Width; x++ {
			reference += float64(v.reference.mean[v.channel][y*v.test.Width+x])
			test += float64(v.test.mean[v.channel][y*v.test.Width+x])
		}
	}
	return reference / float64(r.Width*r.Height), test / float64(r.Width*r.Height)
}

// change says by how much the region differs.
func (f finding) change() string {
	a, b := f.means()
	text := fmt.Sprintf("%c goes from %.4g to %.4g", channelNames[f.view.channel], a, b)
	if a > 0 {
		text += fmt.Sprintf(", %+.1f%%", 100*(b/a-1))
	}
	return text
}

// detectable returns the relative change that the best view would just see in a tenth of the image, were
// that as noisy as the pixel that four fifths of the lit ones beat. A plain background cannot then hide a noisy subject.
func detectable(views []view) float64 {
	pixels := views[0].test.Width * views[0].test.Height
	changes := slices.Repeat([]float64{math.Inf(1)}, pixels)
	for _, v := range views {
		reach := typicalLimit / math.Sqrt(float64(pixels)/10)
		if all := v.total(); all.variance(false) > 0 {
			reach *= math.Sqrt(all.variance(v.alike()) / all.variance(false))
		}
		for i := range changes {
			if e := v.at(i); e.level > 0 {
				changes[i] = min(changes[i], (e.slack+reach*math.Sqrt(e.variance(false)))/e.level)
			}
		}
	}
	if changes = slices.DeleteFunc(changes, func(c float64) bool { return math.IsInf(c, 1) }); len(changes) == 0 {
		return 0
	}
	slices.Sort(changes)
	return changes[len(changes)*4/5]
}

// localScores returns heat for each pixel: the highest score of the pixel itself and of the 10×10 around
// it. The score is squared to keep noise dark, and is full at the typical limit.
func localScores(views []view) []float32 {
	width, height := views[0].test.Width, views[0].test.Height
	heat := make([]float32, width*height)
	raise := func(i int, score float64) {
		heat[i] = max(heat[i], float32(min(score*score/(typicalLimit*typicalLimit), 1)))
	}
	for _, v := range views {
		g := gather(2, width, height, func(i int) evidence {
			e := v.at(i)
			raise(i, e.score(false))
			return e
		})
		scores := make([]float64, len(g.cells))
		for i := range scores {
			e := g.sum(i%g.columns-2, i/g.columns-2, 5, 5)
			scores[i] = e.score(v.alike())
		}
		for i := range heat {
			raise(i, scores[i/width/2*g.columns+i%width/2])
		}
	}
	return heat
}
