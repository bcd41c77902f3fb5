package bitmap

import "math"

// Size is what a file's header tells of its image.
type Size struct {
	Width, Height int
	Wide          bool
	working       int // the most bytes that its decoder holds besides the texels
}

// Measure returns the size of the image that [Decode] would give, or the zero Size if it would refuse it unread.
func Measure(data []byte) Size {
	if _, h, err := open(data, MaxTexels); err == nil {
		return h.size(data)
	}
	return Size{}
}

func (h *header) size(data []byte) Size {
	// The file counts twice, as a decoder may copy it.
	return Size{h.width, h.height, h.wide, 2*len(data) + h.workingPerTexel*h.width*h.height}
}

// Within returns the size after [Bitmap.Shrink]. A maxSide of 0 changes nothing.
func (s Size) Within(maxSide int) Size {
	if longer := max(s.Width, s.Height); maxSide > 0 && longer > maxSide {
		shrunk := func(side int) int { return max(int(math.Round(float64(side*maxSide)/float64(longer))), 1) }
		s.Width, s.Height = shrunk(s.Width), shrunk(s.Height)
	}
	return s
}

// Bytes returns the memory that the texels take.
func (s Size) Bytes() int {
	if s.Wide {
		return 8 * s.Width * s.Height
	}
	return 4 * s.Width * s.Height
}

// Peak returns the most bytes that it takes to decode the image, and to shrink it to maxSide.
func (s Size) Peak(maxSide int) int {
	if shrunk := s.Within(maxSide); shrunk != s {
		return s.Bytes() + max(s.working, shrunk.Bytes())
	}
	return s.Bytes() + s.working
}
