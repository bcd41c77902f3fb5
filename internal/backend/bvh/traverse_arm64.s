//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Go's assembler lacks these instructions on four 32-bit lanes. Their operands are the numbers of vector
// registers, in Arm's order: d = n op m.
#define VECTOR(code, d, n, m) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define FMUL4(d, n, m)  VECTOR(0x6e20dc00, d, n, m)
#define FSUB4(d, n, m)  VECTOR(0x4ea0d400, d, n, m)
#define FCMGT4(d, n, m) VECTOR(0x6ea0e400, d, n, m)
#define FNEG4(d, n)     VECTOR(0x6ea0f800, d, n, 0)
#define MUL4(d, n, m)   VECTOR(0x4ea09c00, d, n, m)
#define SMAX4(d, n, m)  VECTOR(0x4ea06400, d, n, m)
#define SMIN4(d, n, m)  VECTOR(0x4ea06c00, d, n, m)
#define CMGE4(d, n, m)  VECTOR(0x4ea03c00, d, n, m)
#define USHL4(d, n, m)  VECTOR(0x6ea04400, d, n, m)

// NARROW packs the low bytes of the 16 lanes of a, b, c and d into a.
#define NARROW(a, b, c, d) \
	VUZP1 b.H8, a.H8, a.H8 \
	VUZP1 d.H8, c.H8, c.H8 \
	VUZP1 c.B16, a.B16, a.B16

// MASK turns 16 bytes of all ones or all zeros into 16 bits. It overwrites V31.
#define MASK(v, r) \
	VMOVQ $0x8040201008040201, $0x8040201008040201, V31 \
	VAND  V31.B16, v.B16, v.B16                         \
	VADDP v.B16, v.B16, v.B16                           \
	VADDP v.B16, v.B16, v.B16                           \
	VADDP v.B16, v.B16, v.B16                           \
	VMOV  v.H[0], r

// SPLAT fills v with the word at an offset from base. It overwrites R9.
#define SPLAT(offset, base, v) \
	ADD   $(offset), base, R9 \
	VLD1R (R9), [v.S4]

// SLAB narrows four intervals. V24 holds the ray's inverse, and V25 and V26 minus its near and far.
// Like Query.pushChildren, it compares distances as integers.
#define SLAB(nearPlanes, farPlanes, enter, leave) \
	VMOV  V25.B16, V27.B16                \
	VMOV  V26.B16, V28.B16                \
	VFMLA nearPlanes.S4, V24.S4, V27.S4   \
	VFMLA farPlanes.S4, V24.S4, V28.S4    \
	SMAX4(enter, enter, 27)               \
	SMIN4(leave, leave, 28)

// AXIS narrows all 16 intervals by one axis.
#define AXIS(axis) \
	MOVWU (slabRay_side+4*axis)(R1), R3            \
	ADD   $(node_planes+128*axis), R0, R4          \
	ADD   R3<<6, R4, R5                            \
	EOR   $1, R3                                   \
	ADD   R3<<6, R4, R6                            \
	VLD1  (R5), [V16.S4, V17.S4, V18.S4, V19.S4]   \
	VLD1  (R6), [V20.S4, V21.S4, V22.S4, V23.S4]   \
	SPLAT(slabRay_inverse+4*axis, R1, V24)         \
	SPLAT(slabRay_near+4*axis, R1, V25)            \
	SPLAT(slabRay_far+4*axis, R1, V26)             \
	FNEG4(25, 25)                                  \
	FNEG4(26, 26)                                  \
	SLAB(V16, V20, 0, 4)                           \
	SLAB(V17, V21, 1, 5)                           \
	SLAB(V18, V22, 2, 6)                           \
	SLAB(V19, V23, 3, 7)

// func testBoxesNEON(n *node, r *slabRay, tMax float32, c *children) uint32
TEXT ·testBoxesNEON(SB), NOSPLIT, $0-36
	MOVD  n+0(FP), R0
	MOVD  r+8(FP), R1
	MOVWU tMax+16(FP), R3
	MOVD  c+24(FP), R2

	// The ray enters the boxes at V0 to V3, and leaves them at V4 to V7.
	VMOVI $0, V0.B16
	VMOVI $0, V1.B16
	VMOVI $0, V2.B16
	VMOVI $0, V3.B16
	VDUP  R3, V4.S4
	VDUP  R3, V5.S4
	VDUP  R3, V6.S4
	VDUP  R3, V7.S4
	AXIS(0)
	AXIS(1)
	AXIS(2)
	VST1  [V0.S4, V1.S4, V2.S4, V3.S4], (R2)
	CMGE4(4, 4, 0)
	CMGE4(5, 5, 1)
	CMGE4(6, 6, 2)
	CMGE4(7, 7, 3)
	NARROW(V4, V5, V6, V7)

	// Take the order of the ray's octant, and permute the hits by it. A negative count shifts right.
	ADD   $node_order, R0, R4
	VLD1  (R4), [V16.S4, V17.S4, V18.S4, V19.S4]
	MOVWU slabRay_orderShift(R1), R3
	NEG   R3, R3
	VDUP  R3, V20.S4
	USHL4(16, 16, 20)
	USHL4(17, 17, 20)
	USHL4(18, 18, 20)
	USHL4(19, 19, 20)
	NARROW(V16, V17, V18, V19)
	VMOVI $(const_width-1), V20.B16
	VAND  V20.B16, V16.B16, V16.B16
	ADD   $children_slots, R2
	VST1  [V16.B16], (R2)
	VTBL  V16.B16, [V4.B16], V0.B16
	MASK(V0, R0)
	MOVW  R0, ret+32(FP)
	RET

// ROW loads the row of an axis of the ray's frame into four registers from number n on, and subtracts the
// ray's origin. Lanes past the end of the row hold garbage, which no triangle refers to.
#define ROW(axis, a, b, c, d, n) \
	MOVWU (rayFrame_axes+4*axis)(R0), R5      \
	MUL   R2, R5                              \
	ADD   R5<<2, R4, R5                       \
	VLD1  (R5), [a.S4, b.S4, c.S4, d.S4]      \
	SPLAT(rayFrame_origin+4*axis, R0, V16)    \
	FSUB4(n, n, 16)                           \
	FSUB4(n+1, n+1, 16)                       \
	FSUB4(n+2, n+2, 16)                       \
	FSUB4(n+3, n+3, 16)

// SHEAR subtracts a multiple of z, in V8 to V11, from the row in the registers from number n on.
#define SHEAR(axis, n) \
	SPLAT(rayFrame_shear+4*axis, R0, V16) \
	FMUL4(17, 16, 8)                      \
	FMUL4(18, 16, 9)                      \
	FMUL4(19, 16, 10)                     \
	FMUL4(20, 16, 11)                     \
	FSUB4(n, n, 17)                       \
	FSUB4(n+1, n+1, 18)                   \
	FSUB4(n+2, n+2, 19)                   \
	FSUB4(n+3, n+3, 20)

// CORNER gathers x and y of the corner in the low bits of V14, and shifts the next one there.
#define CORNER(x, y) \
	VAND  V28.B16, V14.B16, V15.B16                           \
	MUL4(15, 15, 29)                                          \
	VADD  V30.S4, V15.S4, V15.S4                              \
	VTBL  V15.B16, [V0.B16, V1.B16, V2.B16, V3.B16], x.B16    \
	VTBL  V15.B16, [V4.B16, V5.B16, V6.B16, V7.B16], y.B16    \
	VUSHR $const_cornerBits, V14.S4, V14.S4

// EDGE notes in V26 where an edge function is positive, and in V27 where it is negative. Rounding keeps the order
// of its two products unless it makes them equal, so a sign that shows in float32 is certain.
#define EDGE(ax, ay, bx, by) \
	FMUL4(22, ax, by)               \
	FMUL4(23, ay, bx)               \
	FCMGT4(24, 22, 23)              \
	FCMGT4(25, 23, 22)              \
	VORR V24.B16, V26.B16, V26.B16  \
	VORR V25.B16, V27.B16, V27.B16

// TRIANGLES sets the lanes of missed for those of the four triangles in V14 that have edges of both signs.
#define TRIANGLES(missed) \
	CORNER(V16, V17)      \
	CORNER(V18, V19)      \
	CORNER(V20, V21)      \
	VMOVI $0, V26.B16     \
	VMOVI $0, V27.B16     \
	EDGE(16, 17, 18, 19)  \
	EDGE(18, 19, 20, 21)  \
	EDGE(20, 21, 16, 17)  \
	VAND  V26.B16, V27.B16, missed.B16

// func rejectTrianglesNEON(f *rayFrame, l *leafHeader, rowLength int, p *projection) uint32
TEXT ·rejectTrianglesNEON(SB), NOSPLIT, $0-36
	MOVD f+0(FP), R0
	MOVD l+8(FP), R1
	MOVD rowLength+16(FP), R2
	MOVD p+24(FP), R3

	ADD    $leafHeader__size, R1, R4
	ROW(0, V0, V1, V2, V3, 0)
	ROW(1, V4, V5, V6, V7, 4)
	ROW(2, V8, V9, V10, V11, 8)
	SHEAR(0, 0)
	SHEAR(1, 4)
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R3)
	VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(R3)
	VST1   [V8.S4, V9.S4, V10.S4, V11.S4], (R3)

	// These turn a vertex's place into the indices of its four bytes.
	MOVD $(const_maxVertices-1), R5
	VDUP R5, V28.S4
	MOVD $0x04040404, R5
	VDUP R5, V29.S4
	MOVD $0x03020100, R5
	VDUP R5, V30.S4

	VLD1   (R1), [V12.H8, V13.H8]
	VUXTL  V12.H4, V14.S4
	TRIANGLES(V8)
	VUXTL2 V12.H8, V14.S4
	TRIANGLES(V9)
	VUXTL  V13.H4, V14.S4
	TRIANGLES(V10)
	VUXTL2 V13.H8, V14.S4
	TRIANGLES(V11)
	NARROW(V8, V9, V10, V11)
	MASK(V8, R0)
	MOVW   R0, ret+32(FP)
	RET
