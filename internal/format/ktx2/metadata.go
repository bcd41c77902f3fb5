package ktx2

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// parseMetadata reads the keys that bear on the picture, and returns the swizzle to apply.
func parseMetadata(data []byte) (swizzle, error) {
	result := identity
	for len(data) >= 4 {
		length := int(binary.LittleEndian.Uint32(data))
		data = data[4:]
		if length > len(data) {
			return "", malformed("a key and value of %d bytes in the last %d of the key/value data", length, len(data))
		}
		key, value, _ := bytes.Cut(data[:length], []byte{0})
		value = bytes.TrimRight(value, "\x00")
		switch string(key) {
		case "KTXswizzle":
			if len(value) != 4 || len(bytes.Trim(value, swizzleSources)) != 0 {
				return "", malformed("KTXswizzle %.8q", value)
			}
			result = swizzle(value)
		case "KTXorientation":
			// glTF forbids any other, so nothing says whether the model expects the flip.
			if !bytes.HasPrefix(value, []byte("rd")) {
				return "", unsupported("KTXorientation %.8q, where glTF requires \"rd\"", value)
			}
		}
		data = data[min((length+3)&^3, len(data)):]
	}
	return result, nil
}

// swizzle names the source of red, green, blue and alpha, each by one of swizzleSources.
type swizzle string

const (
	swizzleSources         = "rgba01"
	identity       swizzle = "rgba"
)

func (s swizzle) apply(texels []uint32) {
	if s == identity {
		return
	}
	shift := func(channel int) int { return 8 * strings.IndexByte(swizzleSources, s[channel]) }
	r, g, b, a := shift(0), shift(1), shift(2), shift(3)
	for i, texel := range texels {
		sources := uint64(texel) | 0xff00<<32 // a byte for each of swizzleSources
		texels[i] = uint32(sources>>r&255 | sources>>g&255<<8 | sources>>b&255<<16 | sources>>a&255<<24)
	}
}
