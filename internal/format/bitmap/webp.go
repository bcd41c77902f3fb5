package bitmap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"

	"golang.org/x/image/riff"
	"golang.org/x/image/webp"
)

func openWebP(data []byte) (header, error) {
	// The decoder allocates what a chunk claims, and checks that only against this size.
	if size := 8 + int(binary.LittleEndian.Uint32(data[4:])); size > len(data) {
		return header{}, fmt.Errorf("cut short at %d of %d bytes", len(data), size)
	}
	lossy, err := isLossyWebP(data)
	if err != nil {
		return header{}, err
	}
	config, err := webp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return header{}, err
	}
	h := header{width: config.Width, height: config.Height, decode: func() (*Bitmap, error) { return decodeWebP(data) }}
	if lossy {
		// The prediction modes of a 16x16 macroblock are coded with fixed probabilities, and take
		// over 2 bits (RFC 6386, section 11). A lossless image of one colour takes none a texel.
		h.leastBytes = h.width * h.height / 256 * 2 / 8
	}
	return h, nil
}

// isLossyWebP goes by the first chunk that is part of an image (RFC 9649, section 2).
func isLossyWebP(data []byte) (bool, error) {
	_, chunks, err := riff.NewReader(bytes.NewReader(data))
	for err == nil {
		var id riff.FourCC
		id, _, _, err = chunks.Next()
		switch string(id[:]) {
		case "VP8 ", "ALPH":
			return true, err
		case "VP8L":
			return false, err
		case "ANIM":
			return false, unsupportedError("animation")
		}
	}
	return false, fmt.Errorf("no image chunk: %w", err)
}

func decodeWebP(data []byte) (*Bitmap, error) {
	img, err := webp.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	switch img := img.(type) {
	case *image.YCbCr:
		return fromYCbCr(img, limitedRange), nil
	case *image.NYCbCrA:
		b := fromYCbCr(&img.YCbCr, limitedRange)
		for y := range b.Height {
			row := b.row(y)
			for x, alpha := range img.A[y*img.AStride:][:b.Width] {
				row[x] = row[x]&^opaque | uint32(alpha)<<24
			}
		}
		return b, nil
	}
	return fromImage(img)
}
