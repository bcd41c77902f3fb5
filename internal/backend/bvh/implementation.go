package bvh

// Implementation names the traversal that this processor runs.
func Implementation() string {
	if hasAssembly {
		return "AVX2"
	}
	return "portable"
}
