package draco

// pop removes and returns the last element of a stack that is not empty.
func pop[T any](stack *[]T) T {
	s := *stack
	*stack = s[:len(s)-1]
	return s[len(s)-1]
}

// fill sets every element of s to v and returns s.
func fill[T any](s []T, v T) []T {
	for i := range s {
		s[i] = v
	}
	return s
}

// gather returns the tuples of values that index selects, in its order.
func gather[T any](values []T, components int, index []int32) []T {
	out := make([]T, 0, len(index)*components)
	for _, i := range index {
		out = append(out, values[int(i)*components:][:components]...)
	}
	return out
}
