package envmap

import (
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/format/rgbe"
)

// The bytes of a texel in a prepared map, and in the [Map] that it is made from.
const preparedBytes, texelBytes = 20, 12

// Cost returns the bytes that a file's map takes once it is prepared, and the most that it takes besides until
// then. It needs only the file's header, and returns zeros if that cannot be read.
func Cost(start []byte) (kept, working int) {
	if pixels := rgbe.Pixels(start); pixels > 0 {
		return preparedBytes * pixels, texelBytes * pixels
	}
	pixels, channels := exr.Measure(start)
	return preparedBytes * pixels, max(texelBytes, 4*channels) * pixels
}
