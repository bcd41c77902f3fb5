//go:build !purego

#include "textflag.h"

// func loopAddresses() (avx2Loop, avx512Loop, avx512Batch uintptr)
TEXT ·loopAddresses(SB), NOSPLIT, $0-24
	LEAQ ·traverseAVX2(SB), AX
	MOVQ AX, avx2Loop+0(FP)
	LEAQ ·traverseAVX512(SB), AX
	MOVQ AX, avx512Loop+8(FP)
	LEAQ ·interleaveAVX512(SB), AX
	MOVQ AX, avx512Batch+16(FP)
	RET
