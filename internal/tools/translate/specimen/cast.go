package specimen

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/kernel/walk"
)

// Shot is a ray for [Cast], which tries the real kernel rather than the language.
type Shot struct {
	Ray geometry.Ray
	T   float32 // of the closest hit, or f32.Far
}

// Cast traces every stride-th shot, from the first.
func Cast(scene *walk.Scene, shots res.Buf[Shot], first, stride uint32) {
	var q walk.Query
	var candidate geometry.Hit
	for i := first; i < shots.Len(); i += stride {
		for q.Begin(scene, shots.At(i).Ray, f32.Far, false, false); q.Proceed(&candidate); {
			q.Confirm()
		}
		shots.At(i).T = q.TMax()
	}
}
