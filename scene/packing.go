package scene

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/geometry"
	"github.com/metatron-render/metatron/internal/kernel/res"
	"github.com/metatron-render/metatron/internal/load/mesh"
)

// packedPrimitive is a primitive in the kernel's compact form, in a pool of its own that scenes share.
type packedPrimitive struct {
	geometry.Primitive
	pool     *res.Pool
	repairs  []string
	bounds   func() mesh.Box // of its finite vertices
	unpacked *mesh.Arrays    // kept only if it is to be deformed
}

// uvTolerance is how far packing may move a texture coordinate: a sixteenth of a texel of 4096.
const uvTolerance = 1.0 / 65535

func (a *asset) pack(arrays *mesh.Arrays, needs *mesh.Needs) *packedPrimitive {
	p := &packedPrimitive{pool: res.NewPool(), repairs: arrays.Repairs}
	positions := arrays.Positions
	p.bounds = sync.OnceValue(func() mesh.Box { return mesh.BoundsOf(positions) })
	p.Shape, p.Positions, p.Triangles = res.None, res.NewBuf(p.pool, positions), geometry.NewIndices(p.pool, arrays.Triangles, len(positions))
	p.Normals = res.NewBuf(p.pool, packOnce(a, arrays.Normals, packNormal))
	p.Tangents = res.NewBuf(p.pool, packOnce(a, arrays.Tangents, packTangent))
	p.Colors = res.NewBuf(p.pool, packOnce(a, arrays.Colors, geometry.PackColor))
	sets := make([]geometry.UVSet, len(arrays.UVs))
	for i, uvs := range arrays.UVs {
		if uvs == nil {
			continue
		}
		tolerance := uvTolerance / needs.Tiling
		shared, _ := a.arrays.get(arrayKey{first: unsafe.Pointer(unsafe.SliceData(uvs)), name: fmt.Sprint(tolerance)}, func() (any, error) {
			return geometry.NewUVSet(res.NewPool(), uvs, tolerance), nil
		})
		sets[i] = shared.(geometry.UVSet)
		res.NewBuf(p.pool, sets[i].Packed.Slice())
		res.NewBuf(p.pool, sets[i].Exact.Slice())
	}
	p.SetUVSets(p.pool, sets)
	return p
}

func packNormal(n vec.Vec3) geometry.Direction { return geometry.PackDirection(n, 1) }

func packTangent(t vec.Vec4) geometry.Direction { return geometry.PackDirection(t.XYZ(), t.W) }

// packOnce converts an array, once for all the primitives that share it.
func packOnce[From, To any](a *asset, items []From, pack func(From) To) []To {
	shared, _ := a.arrays.get(arrayKey{first: unsafe.Pointer(unsafe.SliceData(items)), element: reflect.TypeFor[To]()}, func() (any, error) {
		return mapSlice(items, pack), nil
	})
	return shared.([]To)
}
