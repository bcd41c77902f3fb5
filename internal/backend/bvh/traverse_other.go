//go:build !amd64 || purego

package bvh

const hasAssembly = false

// traverseAssembly stands in for the assembly on platforms that have none.
func traverseAssembly(q *Query) { q.phase = q.traverse() }
