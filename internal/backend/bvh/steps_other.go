//go:build !arm64 || purego

package bvh

// The two wide steps of the portable loop, for which arm64 has assembly.

func (q *Query) visitNode(n *node, r *slabRay) { q.pushChildren(n, r) }

func (q *Query) visitLeaf(l leaf, p *projection) { q.frame.project(l, p) }
