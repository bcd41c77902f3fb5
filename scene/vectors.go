package scene

import (
	"reflect"

	"github.com/metatron-render/metatron/internal/kernel/res"
)

// vectorKey identifies one of a scene's resource vectors. Variants that share a Go type, such as spheres
// and capsules, have a vector each.
type vectorKey struct {
	element reflect.Type
	variant uint32
}

// reserveResources appends n zero resources to the vector for a type and variant, which is created at its
// first use. A kind that has no variants passes 0.
//
// Tags follow the order of the calls, so only the goroutine that runs the builder may make them.
func reserveResources[T any](b *builder, variant uint32, n int) (res.Block[T], error) {
	key := vectorKey{reflect.TypeFor[T](), variant}
	vector, ok := b.vectors[key].(*res.Vector[T])
	if !ok {
		var err error
		if vector, err = res.NewVector[T](b.pool, variant); err != nil {
			return res.Block[T]{}, err
		}
		b.vectors[key] = vector
	}
	return vector.Reserve(n)
}

// addResource appends one resource, as [reserveResources] does, and returns its tag as one of the given kind.
func addResource[Kind, T any](b *builder, variant uint32, item T) (res.Tag[Kind], error) {
	block, err := reserveResources[T](b, variant, 1)
	if err != nil {
		return res.None, err
	}
	block.Items[0] = item
	return res.Tag[Kind](block.Tag(0)), nil
}
