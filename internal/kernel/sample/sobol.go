// Package sample makes the kernel's random numbers and warps them into distributions.
package sample

import (
	"math/bits"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Sampler gives the random numbers of one sample of one pixel. They are a pure function of the seed, the
// pixel, the sample's number and a [Dimension], which makes an image independent of threads and dispatches.
//
// It follows Burley, "Practical Hash-based Owen Scrambling" (2020): each Dimension takes a point of the
// same four-dimensional Sobol sequence, in its own shuffled order and with its own Owen scramble.
// The sequence has 2¹⁶ points; further samples start an independent one.
//
// Owen scrambling is done by a hash in which each bit affects only those above it, so it needs fractions
// with their bits reversed. Indices and coordinates stay in that form until the last step.
type Sampler struct {
	matrices res.Buf[SobolEntry]
	index    uint32 // the sample's number, reversed
	seed     uint32
}

// Dimension names one use of a sampler. The numbers of different dimensions are independent.
type Dimension uint32

// SobolEntry is the part of a Sobol point that one byte of its index contributes: four reversed
// 16-bit fractions, two to a word.
type SobolEntry struct{ XY, ZW uint32 }

// NewSampler returns the sampler for the given sample of a pixel.
func NewSampler(matrices res.Buf[SobolEntry], seed, pixel, sample uint32) Sampler {
	return Sampler{matrices, reverse(sample & 0xffff), Hash(Hash(seed+Hash(sample>>16)) + Hash(pixel))}
}

func (s *Sampler) seedOf(d Dimension) uint32 { return s.seed + golden*(uint32(d)+1) }

// The sequence's dimensions are used four at a time.
const (
	quadruples          = 6
	entriesPerQuadruple = 512
)

// Get4D returns four numbers in [0, 1). X and Y are best stratified as a pair, and so are Z and W.
func (s *Sampler) Get4D(d Dimension) vec.Vec4 {
	seed := Hash(s.seedOf(d))
	return s.point(0, seed, seed)
}

// Joint4D is like [Sampler.Get4D], for the nth of a run of decisions that matter most. Each six of those in a row share
// a point of the sequence, so they are stratified against each other too.
func (s *Sampler) Joint4D(n uint32) vec.Vec4 {
	order := Hash(s.seed - golden*(n/quadruples+1))
	return s.point(n%quadruples, order, order+golden*(n%quadruples))
}

// point returns a quadruple of the sample's point. One seed shuffles the order of the points, and one scrambles them.
func (s *Sampler) point(quadruple, order, seed uint32) vec.Vec4 {
	index, table := scramble(s.index, order), quadruple*entriesPerQuadruple
	low, high := s.matrices.At(table+index>>24), s.matrices.At(table+256+index>>16&0xff)
	return scrambled(low.XY^high.XY, low.ZW^high.ZW, Hash(seed), Hash(^seed))
}

// scrambled returns the four coordinates of a [SobolEntry], each with an Owen scramble of its own.
func scrambled(xy, zw, first, second uint32) vec.Vec4 {
	return vec.V4(fraction(scramble(xy&0xffff, first)), fraction(scramble(xy>>16, second)),
		fraction(scramble(zw&0xffff, first*golden+second)), fraction(scramble(zw>>16, second*golden+first)))
}

// Random4D is a cheaper [Sampler.Get4D], whose numbers are not stratified.
func (s *Sampler) Random4D(d Dimension) vec.Vec4 {
	first := Hash(s.seedOf(d) ^ Hash(s.index^s.seed))
	second := Hash(first + golden)
	third := Hash(second + s.index)
	return vec.V4(highBits(first), highBits(second), highBits(third), highBits(Hash(third^first)))
}

func highBits(x uint32) float32 { return float32(int32(x>>8)) * 0x1p-24 }

// Keyed gives a random number for each of any number of keys. Decisions that devices take in different
// orders, such as the alpha tests along a ray, use it.
type Keyed struct{ index, seed, pathSeed uint32 }

// Keyed returns the keyed numbers of a dimension.
func (s *Sampler) Keyed(d Dimension) Keyed { return Keyed{s.index, s.seedOf(d), s.seed} }

// PerPath returns keyed numbers that are the same in every dimension, and so all along a path.
func (k Keyed) PerPath() Keyed { return Keyed{k.index, k.pathSeed, k.pathSeed} }

// At returns a number in [0, 1), stratified over a pixel's samples for each pair of keys.
func (k Keyed) At(a, b uint32) float32 {
	seed := Hash(Hash(k.seed^Hash(a)) + b)
	return fraction(scramble(reverse(scramble(k.index, seed)), Hash(seed)))
}

// Stream is a sequence of random numbers, for random walks of unknown length. Only its first number is
// stratified over a pixel's samples.
type Stream struct {
	next  float32
	state uint32
}

// Stream returns stream number n of a dimension.
func (s *Sampler) Stream(d Dimension, n uint32) Stream {
	return Stream{s.Keyed(d).At(n, 0), Hash(Hash(s.seedOf(d)^Hash(n)) + Hash(s.index^s.seed))}
}

// Next returns a number in [0, 1).
func (s *Stream) Next() float32 {
	u := s.next
	s.state += golden
	s.next = highBits(Hash(s.state))
	return u
}

const golden = 0x9e3779b9 // 2³² over the golden ratio

// Hash mixes the bits of x. It is a bijection, with the constants of Chris Wellons's lowbias32.
func Hash(x uint32) uint32 {
	x = (x ^ x>>16) * 0x7feb352d
	x = (x ^ x>>15) * 0x846ca68b
	return x ^ x>>16
}

// scramble is a Laine–Karras permutation, with the constants of Nathan Vegdahl's "Building a
// Better LK Hash" (2021).
func scramble(x, seed uint32) uint32 {
	x ^= x * 0x3d20adea
	x = (x + seed) * (seed>>16 | 1)
	x ^= x * 0x05526c56
	return x ^ x*0x53a22864
}

func fraction(reversed uint32) float32 { return float32(int32(reverse24(reversed))) * 0x1p-24 }

// reverse24 reverses the low 24 bits of x. x86 has no instruction for that, and two look-ups take a third
// of the time of the shifts and masks.
//
//glsl:call reverse24
func reverse24(x uint32) uint32 {
	return uint32(reversed12[x&0xfff])<<12 | uint32(reversed12[x>>12&0xfff])
}

var reversed12 = func() (table [1 << 12]uint16) {
	for i := range table {
		table[i] = bits.Reverse16(uint16(i)) >> 4
	}
	return table
}()

//glsl:call bitfieldReverse
func reverse(x uint32) uint32 { return bits.Reverse32(x) }
