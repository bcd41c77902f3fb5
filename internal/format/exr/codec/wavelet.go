package codec

import (
	"image"
	"math/bits"
)

// wavelet is PIZ's integer Haar transform, which replaces pairs of words by their mean and difference,
// in place, at ever greater distances.
type wavelet struct {
	size    image.Point
	stride  int  // in words, from a sample to the next in its row
	modular bool // the words have more than 14 bits, so that differences of differences wrap around
}

func (w wavelet) invert(words []uint16) {
	width, height := w.size.X, w.size.Y
	for level := bits.Len(uint(min(width, height))) - 2; level >= 0; level-- {
		step := 1 << level
		right, down := step*w.stride, step*w.stride*width
		for y := 0; y+step <= height; y += 2 * step {
			for x := 0; x+step <= width; x += 2 * step {
				i := (y*width + x) * w.stride
				// A last column or row without a partner is transformed along itself only.
				switch wide, tall := x+2*step <= width, y+2*step <= height; {
				case wide && tall:
					a, c := w.split(words[i], words[i+down])
					b, d := w.split(words[i+right], words[i+down+right])
					words[i], words[i+right] = w.split(a, b)
					words[i+down], words[i+down+right] = w.split(c, d)
				case wide:
					words[i], words[i+right] = w.split(words[i], words[i+right])
				case tall:
					words[i], words[i+down] = w.split(words[i], words[i+down])
				}
			}
		}
	}
}

// split recovers a pair from its mean, which was rounded down, and its difference a-b.
func (w wavelet) split(mean, difference uint16) (a, b uint16) {
	if w.modular {
		b = mean - difference>>1
		return b + difference - 0x8000, b
	}
	b = mean - uint16(int16(difference)>>1)
	return b + difference, b
}
