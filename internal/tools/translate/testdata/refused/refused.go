// Package refused holds Go that is outside the subset. Each exported function is translated alone,
// and must be refused at the next line that is marked, for the reason given there.
package refused

import (
	"math"

	"github.com/metatron-render/metatron/internal/kernel/res"
)

type pair struct{ a, b uint32 }

func (p *pair) bump() uint32 { p.a++; return p.a }

func (p *pair) bumpVia() uint32 { return p.bump() }

func both(*pair, *uint32) {}

var global uint32

//glsl:type Handle
type handle struct{ inner uint32 }

func Int() {
	n := 1 // refused: type int is outside
	_ = n
}

func IntArithmetic(a [4]uint32) (sum uint32) {
	for i := range 3 {
		sum += a[i+1] // refused: type int is outside
	}
	return sum
}

func IntIncrement() {
	for i := range 3 {
		i++ // refused: type int is outside
	}
}

func Float64(x float32) float32 {
	return float32(float64(x) * 2) // refused: type float64 is outside
}

func Slice([]uint32) {} // refused: type []uint32 is outside

func Map() {
	_ = map[uint32]uint32{} // refused: type map[uint32]uint32 is outside
}

func String() {
	_ = "text" // refused: type string is outside
}

func Closure() {
	_ = func() {} // refused: closures
}

func IndirectCall() {
	func() {}() // refused: function values
}

func MethodValue(p *pair) {
	_ = p.bump // refused: method values
}

func MethodExpression(p *pair) {
	(*pair).bump(p) // refused: method expressions
}

func Recursion(n uint32) { again(n) }

func again(n uint32) {
	Recursion(n) // refused: Recursion is recursive
}

func PackageVariable() uint32 {
	return global // refused: package variable global
}

func Label() {
outer: // refused: labels
	for {
		break outer
	}
}

func Fallthrough(n uint32) {
	switch n {
	case 0:
		fallthrough // refused: fallthrough
	default:
	}
}

func Defer() {
	defer Label() // refused: this statement
}

func Panic() {
	panic(0) // refused: panic
}

func identity[T any](x T) T { return x }

func Generic(x uint32) uint32 {
	return identity(x) // refused: generic function identity
}

func StandardLibrary(x float32) uint32 {
	return math.Float32bits(x) // refused: math.Float32bits has no Go body
}

func HostMethod(b res.Buf[uint32]) {
	b.Slice() // refused: generic function Slice
}

func StoredPointer() {
	var p pair
	q := &p.a // refused: a pointer to a local
	_ = q
}

func PointerInField() {
	type holder struct{ p *pair }
	var p pair
	_ = holder{&p} // refused: a pointer to a local
}

func ReturnedPointer() {
	var p pair
	self(&p)
}

func self(p *pair) *pair {
	return p // refused: p points to a local here
}

func PassedTwice() {
	var p pair
	both(&p, &p.b) // refused: p is passed twice
}

func AddressOfLiteral() {
	both(&pair{}, nil) // refused: address of a literal
}

func OpenOrder(p pair) uint32 {
	_ = p.b + p.bumpVia()
	return p.a + p.bumpVia() // refused: this call changes p.a
}

func OpenOrderInUpdate(p pair) {
	p.a += p.bump() // refused: this call changes p.a
}

func StructEquality(p, q pair) bool {
	return p == q // refused: comparing values of type refused.pair
}

func StructConversion(p pair) {
	type other struct{ a, b uint32 }
	_ = other(p) // refused: converting refused_pair
}

type flags struct{ on [2]bool }

func BoolOnDevice(res.Buf[flags]) {} // refused: a bool is one byte

func OpaqueOnDevice(res.Buf[handle]) {} // refused: an opaque type has no layout

func OpaqueField(h *handle) uint32 {
	return h.inner // refused: Handle is opaque
}

func TableCopy(t *res.Table) {
	_ = *t // refused: res.Table must not be copied
}

func TableByValue(res.Table) {} // refused: res.Table must not be copied

type nothing struct{}

func EmptyStruct(nothing) {} // refused: nothing has no fields

func LargeArray() {
	var a [1000]uint32 // refused: at most 256 elements
	_ = a
}

func RangeIntoOldVariable(i uint32) {
	for i = range uint32(3) { // refused: must declare its variables
	}
}

//glsl:op *
func UnaryProduct(x float32) float32 { return x } // refused: glsl:op * does not fit

func ShortVector(short) {}

//glsl:type vec3
type short struct{ X, Y float32 } // refused: a vec3 must be a struct of 3 float fields

func WideShift(set uint64, n uint32) uint64 {
	return set << n // refused: shifting a uint64 is outside
}
