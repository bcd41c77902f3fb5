package meshopt

import "errors"

const (
	trianglesHeader = 0xe1
	tableSize       = 16
	explicit        = 15 // the code for a vertex whose index is spelled out in the data
)

// fifo remembers the last 16 values.
type fifo[T any] struct {
	values  [16]T
	pushed  int
	overrun bool // a value was asked for that had never been pushed
}

func (f *fifo[T]) push(v T) {
	f.values[f.pushed&15] = v
	f.pushed++
}

// recent returns a value by its age, which is 0 for the newest.
func (f *fifo[T]) recent(age byte) T {
	i := f.pushed - 1 - int(age)
	f.overrun = f.overrun || i < 0
	return f.values[i&15]
}

// triangleDecoder makes a triangle of each code byte, mostly from the edges and vertices just before it.
type triangleDecoder struct {
	data     reader
	table    []byte // the commonest codes for the second and third vertices of a detached triangle
	edges    fifo[[2]uint32]
	vertices fifo[uint32]
	next     uint32 // the first index that has not been used
	last     uint32 // what explicit indices are relative to
}

func decodeTriangles(out []byte, stride int, header byte, body []byte) error {
	if header != trianglesHeader {
		return errHeader(header, Triangles)
	}
	count, end := len(out)/stride/3, len(body)-tableSize
	if end < count {
		return errTruncated
	}
	d := triangleDecoder{data: reader{rest: body[count:end]}, table: body[end:]}
	for _, code := range body[:count] {
		var a, b, c uint32
		if high, low := code>>4, code&15; high < 15 {
			a, b, c = d.adjacent(high, low)
		} else {
			a, b, c = d.detached(low)
		}
		d.edges.push([2]uint32{c, b})
		d.edges.push([2]uint32{a, c})
		for _, index := range [...]uint32{a, b, c} {
			out = putIndex(out, stride, index)
		}
	}
	if d.edges.overrun || d.vertices.overrun {
		return errors.New("a triangle refers to an edge or a vertex before the first")
	}
	return d.data.finish()
}

// adjacent decodes a triangle that shares a recent edge.
func (d *triangleDecoder) adjacent(age, third byte) (a, b, c uint32) {
	edge := d.edges.recent(age)
	switch third {
	case 0, explicit:
		c = d.vertex(third)
	case 13:
		d.last--
		c = d.last
	case 14:
		d.last++
		c = d.last
	default:
		return edge[0], edge[1], d.vertices.recent(third)
	}
	d.vertices.push(c)
	return edge[0], edge[1], c
}

// detached decodes a triangle that shares no recent edge.
func (d *triangleDecoder) detached(code byte) (a, b, c uint32) {
	first, others := byte(0), d.table[code]
	if code >= 14 {
		if others = d.data.byte(); others == 0 {
			d.next = 0 // where two streams were joined
		}
		if code == explicit {
			first = explicit
		}
	}
	codes := [3]byte{first, others >> 4, others & 15}
	corners := [3]uint32{d.vertex(codes[0]), d.vertex(codes[1]), d.vertex(codes[2])}
	for i, code := range codes {
		if code == 0 || code == explicit {
			d.vertices.push(corners[i])
		}
	}
	d.edges.push([2]uint32{corners[1], corners[0]})
	return corners[0], corners[1], corners[2]
}

// vertex decodes a new index, an explicit one or a recent one.
func (d *triangleDecoder) vertex(code byte) uint32 {
	switch code {
	case 0:
		d.next++
		return d.next - 1
	case explicit:
		d.last += unzigzag(d.data.varint())
		return d.last
	default:
		return d.vertices.recent(code - 1)
	}
}
