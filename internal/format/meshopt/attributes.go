package meshopt

import (
	"fmt"
	"math/bits"
)

// Attributes come in blocks. Within a block, each byte position of the element has a plane of deltas
// to itself, packed in groups of 16. Four planes make a channel, which has one way to add them up.
const (
	attributesHeader = 0xa0 // plus the version
	maxBlockLength   = 256
	groupLength      = 16
)

// blockLength returns the number of elements in a full block.
func blockLength(stride int) int { return min(8192/stride&^(groupLength-1), maxBlockLength) }

// A packing is the way a plane is stored. The first four are version 1's control modes.
type packing byte

const (
	narrowGroups packing = iota
	wideGroups
	allZeros
	verbatim
	version0Groups
)

// groupWidths gives the bits in a delta, by the packing and the group's header.
var groupWidths = [...][4]int{narrowGroups: {0, 1, 2, 4}, wideGroups: {1, 2, 4, 8}, version0Groups: {0, 2, 4, 8}}

// The modes of a channel. The last has a rotation in its high four bits.
const (
	byteDeltas  = 0
	shortDeltas = 1
	wordXors    = 2
)

type plane [maxBlockLength]byte

func decodeAttributes(out []byte, stride int, header byte, body []byte) error {
	channels := stride / 4
	var tailSize, paddedSize int
	switch header {
	case attributesHeader:
		tailSize, paddedSize = stride, 32
	case attributesHeader + 1:
		tailSize, paddedSize = stride+channels, 24
	default:
		return errHeader(header, Attributes)
	}
	end := len(body) - max(tailSize, paddedSize)
	if end < 0 {
		return errTruncated
	}
	tail := body[len(body)-tailSize:]
	previous, modes := tail[:stride], make([]byte, channels)
	copy(modes, tail[stride:])
	for channel, mode := range modes {
		if mode != byteDeltas && mode != shortDeltas && mode&15 != wordXors {
			return fmt.Errorf("channel %d has the unknown mode %#02x", channel, mode)
		}
	}

	r := reader{rest: body[:end]}
	controls := make([]byte, channels)
	var planes [4]plane
	for len(out) > 0 && r.err == nil {
		length := min(len(out)/stride, blockLength(stride))
		if header != attributesHeader {
			r.fill(controls)
		}
		for channel, mode := range modes {
			for i := range planes {
				how := version0Groups
				if header != attributesHeader {
					how = packing(controls[channel] >> (2 * i) & 3)
				}
				planes[i].read(&r, length, how)
			}
			accumulate(out[4*channel:length*stride], stride, le.Uint32(previous[4*channel:]), &planes, mode)
		}
		previous, out = out[(length-1)*stride:], out[length*stride:]
	}
	return r.finish()
}

// read fills the plane's first length deltas.
func (p *plane) read(r *reader, length int, how packing) {
	switch how {
	case allZeros:
		clear(p[:length])
	case verbatim:
		r.fill(p[:length])
	default:
		var headers [maxBlockLength / groupLength / 4]byte // two bits for each group
		groups := (length + groupLength - 1) / groupLength
		r.fill(headers[:(groups+3)/4])
		for i := range groups {
			readGroup(r, p[i*groupLength:][:groupLength], groupWidths[how][headers[i/4]>>(i%4*2)&3])
		}
	}
}

// readGroup unpacks deltas of width bits. One with every bit set stands for a whole byte after the group.
func readGroup(r *reader, deltas []byte, width int) {
	switch width {
	case 0:
		clear(deltas)
		return
	case 8:
		r.fill(deltas)
		return
	}
	var packed [8]byte
	r.fill(packed[:groupLength*width/8])
	queue := bits.ReverseBytes64(le.Uint64(packed[:])) // the first delta is at the top
	if width == 1 {
		queue = bits.Reverse64(le.Uint64(packed[:])) // single bits are packed from the bottom
	}
	sentinel := byte(1<<width - 1)
	for i := range deltas {
		queue = bits.RotateLeft64(queue, width)
		if deltas[i] = byte(queue) & sentinel; deltas[i] == sentinel {
			deltas[i] = r.byte()
		}
	}
}

// accumulate adds up a channel's deltas from its previous value v, and stores the sums stride bytes apart.
func accumulate(out []byte, stride int, v uint32, planes *[4]plane, mode byte) {
	for i := 0; i*stride < len(out); i++ {
		a, b, c, d := planes[0][i], planes[1][i], planes[2][i], planes[3][i]
		switch mode {
		case byteDeltas:
			v = word(byte(v)+unzigzag(a), byte(v>>8)+unzigzag(b), byte(v>>16)+unzigzag(c), byte(v>>24)+unzigzag(d))
		case shortDeltas:
			deltas := word(a, b, c, d)
			v = uint32(uint16(v)+unzigzag(uint16(deltas))) | uint32(uint16(v>>16)+unzigzag(uint16(deltas>>16)))<<16
		default:
			v ^= bits.RotateLeft32(word(a, b, c, d), -int(mode>>4)) // undoes the encoder's rotation
		}
		le.PutUint32(out[i*stride:], v)
	}
}

func word(a, b, c, d byte) uint32 { return uint32(a) | uint32(b)<<8 | uint32(c)<<16 | uint32(d)<<24 }
