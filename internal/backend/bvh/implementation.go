package bvh

// loop is one of the implementations of traversal.
type loop uint8

const (
	portable loop = iota
	avx2
	avx512
	neon
)

func (l loop) String() string { return [...]string{"portable", "AVX2", "AVX-512", "NEON"}[l] }

func fastestLoop() loop { return loops[len(loops)-1] }

// HasAVX2 reports whether this processor has AVX2, and the instructions that came with it.
func HasAVX2() bool { return fastestLoop() == avx2 || fastestLoop() == avx512 }

// Implementation names the traversal that this processor runs.
func Implementation() string { return fastestLoop().String() }
