package ktx2

import "encoding/binary"

type encoding int

const (
	plain encoding = iota
	etc1s
	uastc
)

// layout is how texels are stored, and what their channels mean.
type layout struct {
	encoding encoding
	channels int // the bytes of a plain texel, or the slices of an ETC1S image
	swizzle  swizzle
}

// Values in the basic block of a data format descriptor (KDFS, "Khronos Basic Data Format
// Descriptor Block").
const (
	modelETC1S, modelUASTC = 163, 166
	flagPremultiplied      = 1

	etc1sRGB, etc1sRRR, etc1sGGG, etc1sAAA            = 0, 3, 4, 15
	uastcRGB, uastcRGBA, uastcRRR, uastcRRRG, uastcRG = 0, 3, 4, 5, 6
)

// parseLayout reads the header's format and, where that is undefined, the data format descriptor.
func parseLayout(vkFormat uint32, descriptor []byte) (layout, error) {
	const totalSize, blockHeader, sampleSize = 4, 24, 16
	if len(descriptor) < totalSize+blockHeader {
		return layout{}, malformed("the data format descriptor is cut short")
	}
	basic := descriptor[totalSize:]
	size, model, flags := int(binary.LittleEndian.Uint16(basic[6:])), basic[8], basic[11]
	if flags&flagPremultiplied != 0 {
		return layout{}, unsupported("premultiplied alpha")
	}
	if vkFormat != 0 {
		return plainLayout(vkFormat)
	}
	if size < blockHeader || size > len(basic) {
		return layout{}, malformed("a block of %d bytes in a data format descriptor of %d", size, len(descriptor))
	}
	var channels []byte
	for sample := basic[blockHeader:size]; len(sample) >= sampleSize; sample = sample[sampleSize:] {
		channels = append(channels, sample[3]&15)
	}
	return basisLayout(model, channels)
}

func plainLayout(vkFormat uint32) (layout, error) {
	switch vkFormat {
	case 9, 15: // VK_FORMAT_R8_UNORM and _SRGB
		return layout{plain, 1, "r001"}, nil
	case 16, 22: // R8G8
		return layout{plain, 2, "rg01"}, nil
	case 23, 29: // R8G8B8
		return layout{plain, 3, "rgb1"}, nil
	case 37, 43: // R8G8B8A8
		return layout{plain, 4, "rgba"}, nil
	}
	return layout{}, unsupported("VkFormat %d, which is not ETC1S, UASTC LDR or plain 8-bit", vkFormat)
}

// basisLayout follows the KTX specification's "DFD for Supercompressed Data". A lone channel stays
// grey, as it is stored. The second of two is stored as alpha, and goes back to green.
func basisLayout(model byte, channels []byte) (layout, error) {
	is := func(want ...byte) bool { return string(channels) == string(want) }
	switch model {
	case modelETC1S:
		switch {
		case is(etc1sRGB):
			return layout{etc1s, 1, "rgb1"}, nil
		case is(etc1sRGB, etc1sAAA):
			return layout{etc1s, 2, "rgba"}, nil
		case is(etc1sRRR):
			return layout{etc1s, 1, "rrr1"}, nil
		case is(etc1sRRR, etc1sAAA):
			return layout{etc1s, 2, "rrra"}, nil
		case is(etc1sRRR, etc1sGGG):
			return layout{etc1s, 2, "ra01"}, nil
		}
	case modelUASTC:
		switch {
		case is(uastcRGB):
			return layout{encoding: uastc, swizzle: "rgb1"}, nil
		case is(uastcRGBA):
			return layout{encoding: uastc, swizzle: "rgba"}, nil
		case is(uastcRRR):
			return layout{encoding: uastc, swizzle: "rrr1"}, nil
		case is(uastcRRRG):
			return layout{encoding: uastc, swizzle: "ra01"}, nil
		case is(uastcRG):
			return layout{encoding: uastc, swizzle: "rg01"}, nil
		}
	default:
		return layout{}, unsupported("colour model %d, which is not ETC1S or UASTC LDR", model)
	}
	return layout{}, unsupported("channels %v in colour model %d", channels[:min(len(channels), 8)], model)
}
