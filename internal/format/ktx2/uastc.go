package ktx2

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// A UASTC block is 128 bits: a mode, up to three subsets of its texels with two endpoint colours
// each, and for every texel a weight that blends them (KDFS, "Universal ASTC Compressed Texture
// Images").
const uastcBlockSize = 16

func (t *Texture) decodeUASTC() (*raster, error) {
	across, down := t.blocks()
	data, err := t.inflate(across * down * uastcBlockSize)
	if err != nil {
		return nil, err
	}
	img := t.newRaster()
	var b block
	for by := range down {
		for bx := range across {
			r := blockBits{binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])}
			if err := r.decode(&b); err != nil {
				return nil, malformed("UASTC block %d, %d: %w", bx, by, err)
			}
			img.paint(bx, by, &b, 0xffffffff)
			data = data[uastcBlockSize:]
		}
	}
	return img, nil
}

// blockBits is what is still unread of a block.
type blockBits struct{ low, high uint64 }

func (r *blockBits) read(bits uint) int {
	value := r.low & (1<<bits - 1)
	r.low, r.high = r.low>>bits|r.high<<(64-bits), r.high>>bits
	return int(value)
}

// decode gives an error where the specification has magenta, which would pass for a texture.
func (r *blockBits) decode(b *block) error {
	m := modeOf[r.low&127]
	if m == nil {
		return errors.New("a reserved mode")
	}
	r.read(m.codeBits)
	if m.solid {
		colour := uint32(r.read(32))
		for i := range b {
			b[i] = colour
		}
		return nil
	}
	r.read(m.hintBits)

	index := r.read(m.patterns.indexBits)
	if index >= len(m.patterns.list) {
		return fmt.Errorf("partition %d is past the mode's %d", index, len(m.patterns.list))
	}
	p := &m.patterns.list[index]

	var secondPlane uint64 // the lane of the channel that has weights of its own
	if m.dualPlane {
		channel := 3
		if m.channels != lumaAlpha {
			channel = r.read(2)
		}
		secondPlane = 0xffff << (16 * channel)
	}

	ends := r.endpoints(m)
	weights := &weightValues[m.weightBits]
	for i := range b {
		bits := m.weightBits - uint(p.anchors>>i&1)
		e := &ends[p.subset[i]]
		colour := blend(e, weights[r.read(bits)])
		if m.dualPlane {
			colour = colour&^secondPlane | blend(e, weights[r.read(bits)])&secondPlane
		}
		b[i] = uint32(colour&0xff | colour>>8&0xff00 | colour>>16&0xff0000 | colour>>24&0xff000000)
	}
	return nil
}

// endpointPair holds a subset's two colours, each as R, G, B and A in 16-bit lanes from the lowest.
type endpointPair [2]uint64

// blend mixes all four channels at once, by a weight in 64ths.
//
// The specification widens endpoints to 16 bits, a product with 257, and keeps the top byte of the
// mix s: (257s + 32) >> 14. Taking the shift in two steps keeps that within a lane. Like the
// reference transcoder, this widens sRGB textures in the same way.
func blend(e *endpointPair, weight uint8) uint64 {
	const lanes = 0x0001_0001_0001_0001
	s := e[0]*uint64(64-weight) + e[1]*uint64(weight)
	return (s + (s+32*lanes)>>8&(0xff*lanes)) >> 6 & (0xff * lanes)
}

// endpoints reads every value's leading trit or quint, and then every value's low bits.
func (r *blockBits) endpoints(m *uastcMode) (ends [3]endpointPair) {
	var storage [18]int
	values := storage[:2*m.channels*m.patterns.subsets]
	q := m.quantizer
	for rest := values; len(rest) > 0 && q.base > 1; {
		n := min(len(rest), len(q.packBits)-1)
		pack := uint32(r.read(q.packBits[n]))
		for i := range n {
			rest[i], pack = int(pack%q.base), pack/q.base
		}
		rest = rest[n:]
	}
	for i, digit := range values {
		values[i] = int(q.values[digit<<q.bits|r.read(q.bits)])
	}

	for subset := range m.patterns.subsets {
		for end := range 2 {
			v := values[2*m.channels*subset+end:] // the two ends of a channel are neighbours
			var red, green, blue, alpha int
			switch m.channels {
			case lumaAlpha:
				red, green, blue, alpha = v[0], v[0], v[0], v[2]
			case rgb:
				red, green, blue, alpha = v[0], v[2], v[4], 255
			case rgba:
				red, green, blue, alpha = v[0], v[2], v[4], v[6]
			}
			ends[subset][end] = uint64(red) | uint64(green)<<16 | uint64(blue)<<32 | uint64(alpha)<<48
		}
	}
	return ends
}
