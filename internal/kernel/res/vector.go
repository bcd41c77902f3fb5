package res

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// maxItems leaves out the last index, so that no tag can be all ones.
const maxItems = indexMask

// Vector holds all the resources of type T in a scene.
//
// It grows by blocks. One goroutine reserves them, which fixes the order and so every tag; any
// number of goroutines then fill them.
type Vector[T any] struct {
	pool   *Pool
	prefix Tag[T]
	blocks [][]T
	count  int
}

// Block is a run of reserved places in a [Vector].
type Block[T any] struct {
	// Items are the places. Different goroutines may write different ones until the pool is sealed.
	Items []T
	first Tag[T]
}

// NewVector adds a vector to the pool. Its tags carry the given variant.
func NewVector[T any](p *Pool, variant uint32) (*Vector[T], error) {
	if len(p.vectors) == vectorCount {
		return nil, fmt.Errorf("more than %d resource vectors", vectorCount)
	}
	if variant >= variantCount {
		return nil, fmt.Errorf("variant %d of %v does not fit a tag", variant, reflect.TypeFor[T]())
	}
	v := &Vector[T]{pool: p, prefix: Tag[T](uint32(len(p.vectors))<<vectorShift | variant<<indexBits)}
	p.vectors = append(p.vectors, v)
	return v, nil
}

// Reserve appends a block of n zero resources.
func (v *Vector[T]) Reserve(n int) (Block[T], error) {
	if n > maxItems-v.count {
		return Block[T]{}, fmt.Errorf("more than %d resources of type %v", maxItems, reflect.TypeFor[T]())
	}
	block := Block[T]{Items: make([]T, n), first: v.prefix | Tag[T](v.count)}
	v.blocks = append(v.blocks, block.Items)
	v.count += n
	return block, nil
}

// Append adds one resource and returns its tag.
func (v *Vector[T]) Append(item T) (Tag[T], error) {
	block, err := v.Reserve(1)
	if err != nil {
		return None, err
	}
	block.Items[0] = item
	return block.first, nil
}

// Tag returns the tag of Items[i].
func (b Block[T]) Tag(i int) Tag[T] { return b.first + Tag[T](i) }

func (v *Vector[T]) seal() unsafe.Pointer {
	return unsafe.Pointer(NewBuf(v.pool, slices.Concat(v.blocks...)).first)
}
