package scene

import (
	"fmt"
	"sync"
)

// arrayCache decodes each vertex attribute once, however many primitives share its accessor.
type arrayCache struct{ reads sync.Map }

// readAttribute sets *items to the named attribute, if the primitive has it.
func readAttribute[T any](c *arrayCache, attributes map[string]int, name string, read func(accessor int) ([]T, error), items *[]T) (err error) {
	accessor, ok := attributes[name]
	if !ok {
		return nil
	}
	type key struct {
		name     string
		accessor int
	}
	once, _ := c.reads.LoadOrStore(key{name, accessor}, sync.OnceValues(func() ([]T, error) { return read(accessor) }))
	if *items, err = once.(func() ([]T, error))(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
