package specimen

func shadowing(a, b uint32) uint32 {
	input, float, λ, dot, a1 := a, b, a^b, a+b, a-b
	if a := a + 1; a&1 == 0 {
		a, b := b, a
		input += a * 3
		{
			b := b + a
			float += b
		}
	} else if b := a * b; b&2 == 0 {
		λ += a + b
	}
	b, tmp := b+1, b
	return mix(mix(mix(input, float), mix(λ, dot)), mix(a+a1, b*tmp))
}

func parallel(a, b, c uint32) uint32 {
	a, b, c = b, c, a+b
	words := [4]uint32{a, b, c, 7}
	i := a & 3
	i, words[i] = b&3, i
	words[0], words[i] = words[i], words[0]
	n := counter{c}
	_, a = n.next(), n.next()
	n.state, b = 5, n.peek()
	return mix(mix(mix(words[0], words[1]), mix(words[2], words[3])), mix(a, b)+n.state)
}

func swapped(a, b uint32) (x, y uint32) {
	x, y = a, b
	return y, x
}

func forwarded(a, b uint32) (uint32, uint32) { return swapped(a+1, b) }

func partly(a uint32) (even bool, half uint32) {
	if a&1 != 0 {
		return
	}
	half += a / 2
	return true, half
}

func named(a uint32) (sum uint32) {
	sum += a
	return
}

func results(a, b uint32) uint32 {
	x, y := forwarded(a, b)
	x, y = swapped(x, y+x)
	even, half := partly(a)
	_, y = partly(y)
	c := counter{b}
	c.state, a = c.pair()
	var words [2]uint32
	i := a & 1
	words[i] = y
	i, words[i] = swapped(x, b&1)
	h := mix(mix(swapped(x, y)), bit(even)+named(half))
	return mix(mix(h, c.state+a), words[0]+i)
}

type span struct{ first, last uint32 }

func callOrder(seed uint32) uint32 {
	c := counter{seed}
	s := span{last: c.next(), first: c.next()}
	h := mix(s.first, s.last)
	h = mix(h, c.next()-c.next()*3)
	h = mix(h, c.peek()-c.next())
	h = mix(h, c.next()-mix(c.pair()))
	c.add(c.next())
	var words [4]uint32
	words[c.next()&3] = c.next()
	words[c.next()&3] += c.next()
	h = mix(h, min(c.next(), c.next()>>1, c.next()))
	return mix(mix(h, words[0]+words[1]*3+words[2]*5), c.state)
}

func ordered(a, b uint32) bool { return a < b }

func shortCircuits(a, b uint32) uint32 {
	c := counter{a}
	h := bit(b&1 == 0 && c.next()&1 == 0)
	h = mix(h, bit(b&2 == 0 || ordered(c.pair())))
	h = mix(h, c.next()+bit(b&4 == 0 && (b&8 == 0 || c.next() < c.next()>>1)))
	if b&16 == 0 {
		h++
	} else if ordered(c.pair()) {
		h--
	}
	return mix(h, c.state)
}
