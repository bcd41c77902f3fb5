package scene

import (
	"sync"
)

// memo computes each value once, however many goroutines ask for it.
type memo[K comparable, V any] struct{ calls sync.Map }

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	call, _ := m.calls.LoadOrStore(key, sync.OnceValues(compute))
	return call.(func() (V, error))()
}

// has reports whether a value has been asked for.
func (m *memo[K, V]) has(key K) bool {
	_, ok := m.calls.Load(key)
	return ok
}

// recent is a cache that drops an entry once a whole scene has been built without using it.
type recent[K comparable, V any] struct{ last, this map[K]V }

// nextScene marks the start of a scene.
func (r *recent[K, V]) nextScene() { r.last, r.this = r.this, map[K]V{} }

func (r *recent[K, V]) get(key K, compute func() V) V {
	value, ok := r.this[key]
	if !ok {
		if value, ok = r.last[key]; !ok {
			value = compute()
		}
		r.this[key] = value
	}
	return value
}
