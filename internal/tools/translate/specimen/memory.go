package specimen

import "github.com/metatron-render/metatron/internal/kernel/res"

type record struct {
	counter
	valid bool
	spans [2]span
	_     uint32
	grid  [2][3]uint32
	word  *uint32
	tag   res.Tag[record]
}

func literals(a, b uint32) uint32 {
	var zero record
	r := record{spans: [2]span{1: {last: a}}, tag: res.Tag[record](b)}
	r.grid[a&1][b%3] = r.next()
	duplicate := r
	duplicate.grid[1][2]++
	h := mix(zero.state+zero.grid[1][1], bit(zero.valid)+bit(zero.word == nil)+bit(zero.tag.Empty()))
	h = mix(h, r.spans[0].last+r.spans[1].last+r.grid[1][2]*3+duplicate.grid[1][2])
	zero.tag = res.None
	var graph Graph // nothing but constants and nil pointers
	node := Node{Key: 3}
	h = mix(h, graph.Nodes.Len()+bit(graph.Table == nil)+node.Key+bit(node.Next == nil))
	return mix(h, r.tag.Index()+r.tag.Variant()<<24+bit(zero.tag.Empty()))
}

func exchange(x, y *uint32) { *x, *y = *y, *x+1 }

func bump(word *uint32) uint32 {
	if word == nil {
		return 9
	}
	*word += 2
	return *word
}

func localPointers(a, b uint32) uint32 {
	r := record{spans: [2]span{{a, b}, {b, a}}}
	exchange(&r.spans[0].first, &r.spans[1].first)
	exchange(&r.spans[a&1].last, &b)
	r.add(bump(&a))
	return mix(mix(r.spans[0].first, r.spans[0].last), mix(r.spans[1].last+r.peek(), a+b))
}

func choose(first bool, x, y *uint32) *uint32 {
	if first {
		return x
	}
	return y
}

// devicePointers works in scratch[start] and the word after it.
func devicePointers(scratch res.Buf[uint32], start, a, b uint32) uint32 {
	x, y := scratch.At(start), scratch.At(start+1)
	*x, *y = a, b
	exchange(x, y)
	exchange(&a, y)
	either := choose(b&1 == 0, x, y)
	exchange(x, either) // Device pointers may alias.
	var r record
	if b&2 == 0 {
		r.word = either
	}
	h := mix(bump(r.word)-bump(x)*3, bit(either == x)+bit(r.word != nil)<<1)
	return mix(mix(h, a), mix(*x, *y)+bit(scratch.Len() > start))
}
