package film

import "math"

// TileSide is the width and height of a tile, in pixels: one workgroup on a GPU.
const TileSide = 8

// Tiles divides an image into the units of work. Consecutive tiles are scattered over the image, so any
// run of them costs about as much as the next, which makes dispatch times and the time left predictable.
type Tiles struct {
	Count  uint32
	across uint32
	stride uint32 // has no factor in common with Count
}

// NewTiles returns the tiles of an image.
func NewTiles(width, height uint32) Tiles {
	across := (width + TileSide - 1) / TileSide
	count := across * ((height + TileSide - 1) / TileSide)
	stride := max(min(uint32(float64(count)/math.Phi), math.MaxUint32/count), 1)
	for gcd(stride, count) != 1 {
		stride--
	}
	return Tiles{count, across, stride}
}

// Corner returns the top left pixel of tile i.
func (t Tiles) Corner(i uint32) (x, y uint32) {
	place := i * t.stride % t.Count
	return place % t.across * TileSide, place / t.across * TileSide
}

func gcd(a, b uint32) uint32 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
