package scene

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// packed is a shape in the kernel's form, in a pool of its own that scenes share.
type packed struct {
	geometry.Primitive
	pool    *res.Pool
	repairs []string
	bounds  func() box // of its finite vertices
	raw     *shape     // kept only if it is to be deformed
}

// uvTolerance is how far packing may move a texture coordinate: a sixteenth of a texel of 4096.
const uvTolerance = 1.0 / 65535

func (a *asset) pack(s *shape, needs *vertexNeeds) *packed {
	p := &packed{pool: res.NewPool(), repairs: s.repairs}
	positions := s.positions
	p.bounds = sync.OnceValue(func() box { return boundsOf(positions) })
	p.Shape, p.Positions, p.Triangles = res.None, res.NewBuf(p.pool, positions), geometry.NewIndices(p.pool, s.triangles, len(positions))
	p.Normals = res.NewBuf(p.pool, packOnce(a, s.normals, func(n vec.Vec3) geometry.Direction { return geometry.PackDirection(n, 1) }))
	p.Tangents = res.NewBuf(p.pool, packOnce(a, s.tangents, func(t vec.Vec4) geometry.Direction { return geometry.PackDirection(t.XYZ(), t.W) }))
	p.Colors = res.NewBuf(p.pool, packOnce(a, s.colors, geometry.PackColor))
	for i, uvs := range s.uvs {
		if uvs == nil {
			continue
		}
		tolerance := uvTolerance / needs.tiling
		shared, _ := a.arrays.get(arrayKey{first: unsafe.Pointer(unsafe.SliceData(uvs)), name: fmt.Sprint(tolerance)}, func() (any, error) {
			return geometry.NewUVSet(res.NewPool(), uvs, tolerance), nil
		})
		p.UVs[i] = shared.(geometry.UVSet)
		res.NewBuf(p.pool, p.UVs[i].Packed.Slice())
		res.NewBuf(p.pool, p.UVs[i].Exact.Slice())
	}
	return p
}

// packOnce converts an array, once for all the primitives that share it.
func packOnce[From, To any](a *asset, items []From, pack func(From) To) []To {
	shared, _ := a.arrays.get(arrayKey{first: unsafe.Pointer(unsafe.SliceData(items)), element: reflect.TypeFor[To]()}, func() (any, error) {
		return convert(items, pack), nil
	})
	return shared.([]To)
}

func convert[From, To any](items []From, each func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = each(item)
	}
	return converted
}
