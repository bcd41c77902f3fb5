//go:build !purego

#include "funcdata.h"
#include "textflag.h"

// The machine code takes its stack from its caller's frame, whose size is stackBytes in gen/main.go. It follows
// the System V convention, and is passed the address of the arguments.

// func renderFull(job *path.Job, rays *trace.Batch, image film.Film, stream *path.Stream)
TEXT ·renderFull(SB), 0, $32768-72
	NO_LOCAL_POINTERS
	LEAQ job+0(FP), DI
	LEAQ 32768(SP), SI
	ANDQ $-16, SI
	CALL ·fullCode(SB)
	RET

// func renderLean(job *path.Job, rays *trace.Batch, image film.Film, stream *path.Stream)
TEXT ·renderLean(SB), 0, $32768-72
	NO_LOCAL_POINTERS
	LEAQ job+0(FP), DI
	LEAQ 32768(SP), SI
	ANDQ $-16, SI
	CALL ·leanCode(SB)
	RET

// func runCloth(t *cloth.Tick, pass cloth.Pass, first, end, step uint32)
TEXT ·runCloth(SB), 0, $32768-24
	NO_LOCAL_POINTERS
	LEAQ t+0(FP), DI
	LEAQ 32768(SP), SI
	ANDQ $-16, SI
	CALL ·clothCode(SB)
	RET
