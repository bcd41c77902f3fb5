package codec

// pxr24 drops the low byte of each float. In every row it takes the differences between neighbouring
// values and groups their bytes by significance, the highest first. The result is deflated.
type pxr24 struct{ inflater inflater }

// pxr24Bytes is how many bytes of a value are kept.
var pxr24Bytes = [...]int{Uint: 4, Half: 2, Float: 3}

func (p *pxr24) decompress(b *block, packed []byte) error {
	size := 0
	for _, plane := range b.planes {
		size += plane.Bounds.Dx() * plane.Bounds.Dy() * pxr24Bytes[plane.Type]
	}
	src, err := p.inflater.inflate(packed, size)
	if err != nil {
		return err
	}
	for kind, row := range b.rows() {
		width, kept := len(row)/kind.Size(), pxr24Bytes[kind]
		var value uint32
		for x := range width {
			var difference uint32
			for i := range kept {
				difference = difference<<8 | uint32(src[i*width+x])
			}
			if value += difference; kind == Half {
				le.PutUint16(row[2*x:], uint16(value))
			} else {
				le.PutUint32(row[4*x:], value<<(32-8*kept))
			}
		}
		src = src[kept*width:]
	}
	return nil
}
