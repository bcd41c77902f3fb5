package gpu

import "sync/atomic"

// shared is something on the device that frames have in common. The last of its users closes it.
type shared[T closer] struct {
	value T
	users atomic.Int32
}

type closer interface{ Close() }

// share returns value with one user.
func share[T closer](value T) *shared[T] {
	s := &shared[T]{value: value}
	return s.retain()
}

// retain adds a user. Only a user may call it.
func (s *shared[T]) retain() *shared[T] {
	s.users.Add(1)
	return s
}

// Close takes a user away. s may be nil.
func (s *shared[T]) Close() {
	if s != nil && s.users.Add(-1) == 0 {
		s.value.Close()
	}
}

// holdings are things to be closed together.
type holdings []closer

func (h holdings) Close() {
	for _, held := range h {
		held.Close()
	}
}
