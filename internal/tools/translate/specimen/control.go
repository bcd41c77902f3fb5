package specimen

func loops(a, b uint32) uint32 {
	var h uint32
	for i, j := a&7, b&15; i < j; i, j = i+1, j-i&1 {
		if (i+j)%3 == 0 {
			continue
		}
		h = mix(h, i*j)
	}
	c := counter{a}
	for n := uint32(0); n < 8 && ordered(c.pair()); n++ {
		if n&1 == 0 {
			continue
		}
		h = mix(h, n)
	}
	for b > 1000 {
		b >>= 3
	}
	for {
		a >>= 2
		if a < 9 {
			break
		}
	}
	return mix(mix(h, c.state), a+b)
}

func accumulate(words *[3]uint32) (h uint32) {
	for i, w := range words { // through a pointer, so not a copy
		words[(uint32(i)+1)%3] += w
		h = mix(h, w)
	}
	return h
}

func ranges(a, b, c uint32) uint32 {
	var h uint32
	n := a & 7
	for i := range n {
		n++
		i += 2
		h = mix(h, i)
	}
	for i := range int32(b) >> 29 {
		h = mix(h, uint32(i))
	}
	rounds := counter{c}
	for range rounds.next() & 3 {
		h++
	}
	words := [...]uint32{a, b, c}
	for i, w := range words {
		words[len(words)-1] = h
		if i == 1 {
			continue
		}
		h = mix(h, w)
	}
	for i := range 2 {
		h += words[i] << i
	}
	return mix(mix(h, accumulate(&words)), n+rounds.state)
}

func switches(a, b uint32) uint32 {
	c := counter{b}
	var h uint32
	for i := range uint32(6) {
		switch l := level((a >> (2 * i)) & 3); l {
		default:
			h ^= 5
		case low, high:
			if i&1 == 0 {
				break
			}
			h += 3
		case middle:
			continue
		}
		switch {
		default:
			h--
		case b>>i&1 == 0:
			if h&1 == 0 {
				break
			}
			h *= 3
		case b>>i&2 == 0, ordered(c.pair()):
			continue
		}
		switch c.next() & 3 {
		case a & 3, c.next() & 3:
			h += 11
		case 2:
		}
		h = mix(h, i)
	}
	return mix(h, c.state)
}
