//go:build !purego

#include "funcdata.h"
#include "textflag.h"

// The machine code takes its stack from this function's frame, whose size is stackBytes in gen/main.go. It follows
// the System V convention, and is passed the address of the arguments.

// func renderAt(job *path.Job, query *trace.Query, image film.Film, index, samples uint32)
TEXT ·renderAt(SB), 0, $32768-72
	NO_LOCAL_POINTERS
	LEAQ job+0(FP), DI
	LEAQ 32768(SP), SI
	ANDQ $-16, SI
	CALL ·machineCode(SB)
	RET
