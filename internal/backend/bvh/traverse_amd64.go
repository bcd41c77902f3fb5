//go:build !purego

package bvh

import "golang.org/x/sys/cpu"

//go:generate go run ./asmgen -out traverse_amd64.s

// loops lists those that this processor can run, the fastest last.
var loops = func() []loop {
	// Package cpu does not report LZCNT, but every processor with BMI2 has it.
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA || !x86.HasBMI1 || !x86.HasBMI2 || !x86.HasPOPCNT:
		return []loop{portable}
	// The loop needs only F, DQ and VL. VBMI2 rules out the processors before Ice Lake, which lower their
	// clock for 512-bit arithmetic and slow the shading with it. docs/performance.md has the figures.
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasAVX512VL || !x86.HasAVX512VBMI2:
		return []loop{portable, avx2}
	}
	return []loop{portable, avx2, avx512}
}()

func (q *Query) run() {
	switch q.loop {
	case avx512:
		traverseAVX512(q)
	case avx2:
		traverseAVX2(q)
	default:
		q.phase = q.traverse()
	}
}

// These do what q.phase = q.traverse() does. They set q.placement without a write barrier, which is
// safe because q.scene keeps every placement alive.

//go:noescape
func traverseAVX2(q *Query)

//go:noescape
func traverseAVX512(q *Query)

//go:noescape
func interleaveAVX512(b *Batch)

func (b *Batch) interleave() { interleaveAVX512(b) }

func loopAddresses() (avx2Loop, avx512Loop, avx512Batch uintptr)

// address returns that of a loop's assembly, or 0.
func (l loop) address() uintptr {
	var addresses [neon + 1]uintptr
	addresses[avx2], addresses[avx512], _ = loopAddresses()
	return addresses[l]
}

// batchAddress returns that of a loop's form for a [Batch], or 0.
func (l loop) batchAddress() uintptr {
	var addresses [neon + 1]uintptr
	_, _, addresses[avx512] = loopAddresses()
	return addresses[l]
}
