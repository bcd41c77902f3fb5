package meshopt

const (
	indicesHeader  = 0xd1
	indicesPadding = 4
)

// decodeIndices adds each delta to one of two running values, as its lowest bit chooses.
func decodeIndices(out []byte, stride int, header byte, body []byte) error {
	if header != indicesHeader {
		return errHeader(header, Indices)
	}
	if len(body) < indicesPadding {
		return errTruncated
	}
	r := reader{rest: body[:len(body)-indicesPadding]}
	var last [2]uint32
	for len(out) > 0 {
		v := r.varint()
		last[v&1] += unzigzag(v >> 1)
		out = putIndex(out, stride, last[v&1])
	}
	return r.finish()
}

// putIndex stores an index of size bytes and returns the room after it.
func putIndex(out []byte, size int, index uint32) []byte {
	if size == 2 {
		le.PutUint16(out, uint16(index))
	} else {
		le.PutUint32(out, index)
	}
	return out[size:]
}
