// Package sample makes the kernel's random numbers and warps them into distributions.
package sample

import (
	"math/bits"

	"github.com/metatron-render/metatron/internal/base/vec"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

// Sampler gives the numbers of one sample of one pixel. They depend on nothing else, which is what
// makes an image independent of threads and dispatch sizes.
//
// It follows Burley, "Practical Hash-based Owen Scrambling" (2020): each call takes a point of the
// same four-dimensional Sobol sequence, in its own shuffled order and with its own Owen scramble.
// The sequence has 2¹⁶ points; further samples start an independent one.
//
// Owen scrambling is a hash in which each bit affects only those above it, so it wants fractions
// with their bits reversed. Indices and coordinates stay in that form until the last step.
type Sampler struct {
	matrices res.Buf[SobolEntry]
	index    uint32 // reversed
	seed     uint32 // moves on with each call
	first    uint32 // the seed at the start
}

// SobolEntry is the part of a Sobol point that one byte of its index contributes: four reversed
// 16-bit fractions, two to a word.
type SobolEntry struct{ XY, ZW uint32 }

// Start returns the sampler for the given sample of a pixel.
func Start(matrices res.Buf[SobolEntry], seed, pixel, sample uint32) Sampler {
	first := Hash(Hash(seed+Hash(sample>>16)) + Hash(pixel))
	return Sampler{matrices, reverse(sample & 0xffff), first, first}
}

// Next4 returns four numbers in [0, 1). X and Y together are the best stratified pair.
func (s *Sampler) Next4() vec.Vec4 {
	s.seed += golden
	seed := Hash(s.seed)
	index := scramble(s.index, seed)
	low, high := s.matrices.At(index>>24), s.matrices.At(256+index>>16&0xff)
	xy, zw := low.XY^high.XY, low.ZW^high.ZW

	first, second := Hash(seed), Hash(^seed)
	return vec.V4(fraction(scramble(xy&0xffff, first)), fraction(scramble(xy>>16, second)),
		fraction(scramble(zw&0xffff, first*golden+second)), fraction(scramble(zw>>16, second*golden+first)))
}

// Keyed is a dimension for each of any number of keys. Decisions that are made in an order that
// differs between devices, such as alpha tests, take their number from it.
type Keyed struct{ index, seed, first uint32 }

// NextKeyed returns a fresh set of keyed dimensions.
func (s *Sampler) NextKeyed() Keyed {
	s.seed += golden
	return Keyed{s.index, s.seed, s.first}
}

// Lasting returns dimensions that are the same all along the path.
func (k Keyed) Lasting() Keyed { return Keyed{k.index, k.first, k.first} }

// At returns a number in [0, 1), stratified over a pixel's samples for each pair of keys.
func (k Keyed) At(a, b uint32) float32 {
	seed := Hash(Hash(k.seed^Hash(a)) + b)
	return fraction(scramble(reverse(scramble(k.index, seed)), Hash(seed)))
}

// Stream is any number of random numbers, for walks whose length is not known. Only its first is stratified.
type Stream struct {
	next  float32
	state uint32
}

// NextStream returns a fresh stream.
func (s *Sampler) NextStream() Stream {
	keyed := s.NextKeyed()
	return Stream{keyed.At(0, 0), Hash(Hash(s.seed) + Hash(s.index^s.first))}
}

// Next returns a number in [0, 1).
func (s *Stream) Next() float32 {
	u := s.next
	s.state += golden
	s.next = float32(int32(Hash(s.state)>>8)) * 0x1p-24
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

func fraction(reversed uint32) float32 { return float32(int32(reverse(reversed)>>8)) * 0x1p-24 }

//glsl:call bitfieldReverse
func reverse(x uint32) uint32 { return bits.Reverse32(x) }
