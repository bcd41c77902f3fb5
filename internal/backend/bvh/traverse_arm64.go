//go:build !purego

package bvh

import "math/bits"

// On arm64 the loop stays in Go. Its two wide steps, the test of a node's boxes and the first test of a leaf's
// triangles, are NEON assembly, which every such processor has.

// loops lists those that this processor can run, the fastest last.
var loops = []loop{portable, neon}

func (q *Query) run() { q.phase = q.traverse() }

func (loop) address() uintptr { return 0 }

func (q *Query) visitNode(n *node, r *slabRay) {
	if q.loop != neon {
		q.pushChildren(n, r)
		return
	}
	var met children
	top := q.top
	for places := testBoxesNEON(n, r, q.tMax, &met); places != 0; places &= places - 1 {
		slot := met.slots[bits.TrailingZeros32(places)%width] % width
		q.stack[top], q.distances[top] = n.children[slot], met.enter[slot]
		top++
	}
	q.top = top
}

func (q *Query) visitLeaf(l leaf, p *projection) {
	if q.loop != neon {
		q.frame.project(l, p)
		return
	}
	q.pending &^= rejectTrianglesNEON(&q.frame, l.leafHeader, l.rowLength, p)
}

// children is what a ray finds of a node's children.
type children struct {
	enter [width]float32 // the distance to each slot's box
	slots [width]uint8   // from far to near
}

// testBoxesNEON returns a bit for each place in c.slots whose box the ray meets within tMax.
//
//go:noescape
func testBoxesNEON(n *node, r *slabRay, tMax float32, c *children) uint32

// rejectTrianglesNEON does what [rayFrame.project] does, and returns a bit for each triangle that the ray is
// certain to miss.
//
//go:noescape
func rejectTrianglesNEON(f *rayFrame, l *leafHeader, rowLength int, p *projection) uint32
