package checkpoint

import (
	"strconv"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// The film of version 1.
type (
	pixel1 struct {
		Mean, Spread           vec.Vec4
		Samples, Rays, Dropped uint32
	}
	guide1 struct {
		Albedo, Normal vec.Vec3
		Depth          float32
		ID             uint32
	}
)

// migrateVersion1 fills a film from the pixels and guides of version 1. The fields that it lacked belong to
// options that it lacked too, so no render that resumes it reads them.
func migrateVersion1(data []byte, settings map[string]string, f film.Film) error {
	if err := memory.Check("converting it", memory.Of[pixel1](int(f.Pixels.Len()))+memory.Of[guide1](int(f.Guides.Len()))); err != nil {
		return err
	}
	pixels, guides := make([]pixel1, f.Pixels.Len()), make([]guide1, f.Guides.Len())
	if len(data) != len(res.Bytes(pixels))+len(res.Bytes(guides)) {
		return errDamaged
	}
	copy(res.Bytes(guides), data[copy(res.Bytes(pixels), data):])

	threshold, _ := strconv.ParseFloat(settings["metatron/noise"], 32) // 0 if it is not set
	for i, old := range pixels {
		p := f.Pixels.At(uint32(i))
		*p = film.Pixel{Mean: old.Mean, Spread: old.Spread, Samples: old.Samples, Rays: old.Rays, Dropped: old.Dropped}
		if hadStopped(p, float32(threshold)) {
			p.Stopped = 1
		}
	}
	for i, old := range guides {
		*f.Guides.At(uint32(i)) = film.Guide{Albedo: old.Albedo, Normal: old.Normal, Depth: old.Depth, ID: old.ID}
	}
	return nil
}

// hadStopped is the rule of adaptive sampling under version 1, which did not store its outcome.
func hadStopped(p *film.Pixel, threshold float32) bool {
	if threshold == 0 || p.Samples < 32 || p.Samples%16 != 0 {
		return false
	}
	variance, allowed := p.Variance(), threshold*max(p.Mean.XYZ().Greatest(), 0.05)
	return variance.XYZ().Greatest() <= allowed*allowed && variance.W <= threshold*threshold
}
