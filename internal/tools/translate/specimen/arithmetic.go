package specimen

import (
	"github.com/metatron-render/metatron/internal/base/f32"
	"github.com/metatron-render/metatron/internal/base/vec"
)

func precedence(a, b, c uint32) uint32 {
	h := mix(a+b<<3, a&b+c)
	h = mix(h, a|b^c)
	h = mix(h, a^b|c)
	h = mix(h, a*b>>2&c)
	h = mix(h, a&^b+^c)
	h = mix(h, a-(b-c)+a/(b>>20|1)%(c>>28+1))
	h = mix(h, bit(a&1 == b&1)+bit(a < b == (b < c))<<1+bit(a > b && (b > c || c&2 != 0))<<2)
	h &^= a & 0xff
	h ^= -(-b)
	return h
}

func shifts(x, n uint32) uint32 {
	s := int32(x)
	h := mix(x<<n, x>>n)
	h = mix(h, uint32(s>>n)+uint32(s<<n))
	h = mix(h, 1<<n+x<<(n&31)+x>>(x>>27))
	c := counter{x}
	words := [2]uint32{x, ^x}
	words[c.next()&1] >>= n
	return mix(mix(h, words[0]-words[1]), c.state)
}

func signed(a, b int32) uint32 {
	divisor := b>>24 | 1
	a >>= 1 // The least int32 over -1 overflows, which a device may trap.
	h := mix(uint32(a/divisor), uint32(a%divisor))
	a %= -1000
	h = mix(h, uint32(min(a, b, -7))+uint32(max(a, divisor)))
	return mix(h, bit(b > -2147483648)+uint32(a - -3))
}

type level uint32

const (
	low level = iota + 1
	middle
	high

	three = 3 // used as a float32, an int32 and a uint32
)

func (l level) doubled() level { return l * 2 }

func constants(a uint32) uint32 {
	const huge = 1 << 100
	const exact = (huge + 1.0) - huge
	h := mix(a*(huge>>98), f32.Bits(exact))
	h = mix(h, f32.Bits(7.038531e-26)) // changes if it is rounded to a double first
	h = mix(h, f32.Bits(7/2)+f32.Bits(7.0/2))
	h = mix(h, f32.Bits(float32(a&7)*three)+uint32(int32(a)/three)+a%three)
	return mix(h, uint32(level(a&3).doubled()+high.doubled()))
}

func floats(a, b uint32) uint32 {
	x, y := float32(a&255)-100, float32(int32(b)>>24)/4
	v := vec.Vec3{X: x, Z: y}
	w := v.Sub(vec.V3(1, 2, 3).Sub(v)).Scale(y + 1).Neg()
	w.Y++
	h := mix(uint32(int32(y)), uint32(int32(w.Dot(vec.Splat3(4)))))
	h = mix(h, uint32(int32(min(x, y, 3)*max(x, y, -3, w.X))))
	return mix(h, bit(v == vec.Vec3{X: x, Z: f32.Floor(y)})+bit(v != w)<<1)
}
