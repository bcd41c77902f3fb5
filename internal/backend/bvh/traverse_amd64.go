//go:build !purego

package bvh

import "golang.org/x/sys/cpu"

//go:generate go run ./asmgen -out traverse_amd64.s

// hasAssembly omits LZCNT, which package cpu does not report: every processor with BMI2 has it.
var hasAssembly = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// traverseAssembly does what q.phase = q.traverse() does. It sets q.placement without a write
// barrier, which is safe because q.scene keeps every placement alive.
//
//go:noescape
func traverseAssembly(q *Query)
