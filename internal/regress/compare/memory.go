package compare

import "github.com/metatron-render/metatron/internal/base/memory"

// The most bytes for each pixel.
const (
	convertBytes = 28  // to turn a decoded file into an [Image]
	compareBytes = 180 // for [Compare] with its heat map; most of it is FLIP's planes
)

// CheckMemory returns a [memory.Error] if two images are too large to be compared.
func CheckMemory(reference, test *Image) error {
	if reference.Width != test.Width || reference.Height != test.Height { // that verdict takes nothing
		return nil
	}
	return memory.Check("the comparison", compareBytes*test.Width*test.Height)
}
