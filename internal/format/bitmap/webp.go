package bitmap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"

	"golang.org/x/image/riff"
	"golang.org/x/image/webp"
)

func openWebP(data []byte) (header, error) {
	// The decoder allocates what a chunk claims, and checks that only against this size.
	if size := 8 + int(binary.LittleEndian.Uint32(data[4:])); size > len(data) {
		return header{}, fmt.Errorf("cut short at %d of %d bytes", len(data), size)
	}
	lossy, start, err := firstImageChunk(data)
	if err != nil {
		return header{}, err
	}
	config, err := webp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return header{}, err
	}
	h := header{width: config.Width, height: config.Height, workingPerTexel: losslessWorking(start), decode: func() (*Bitmap, error) { return decodeWebP(data) }}
	if lossy {
		h.workingPerTexel = 3 // for the planes
		// The prediction modes of a 16x16 macroblock are coded with fixed probabilities, and take
		// over 2 bits (RFC 6386, section 11). A lossless image of one colour takes none a texel.
		h.leastBytes = h.width * h.height / 256 * 2 / 8
	}
	return h, nil
}

// losslessWorking returns the bytes for each texel that a lossless stream takes besides the result. With a palette of
// up to 16 colours, it packs the indices of two texels or more into a word (RFC 9649, section 3.5.4).
func losslessWorking(start [8]byte) int {
	const headerBits, colorIndexing = 40, 0b111 // the flag that a transform follows, and its type
	transform := binary.LittleEndian.Uint64(start[:]) >> headerBits
	if transform&1 == 0 {
		return 0
	}
	if colors := transform>>3&0xff + 1; transform&0b111 == colorIndexing && colors <= 4 {
		return 1
	}
	return 2
}

// firstImageChunk tells the kind of the first chunk that is part of an image (RFC 9649, section 2), and returns the
// start of a lossless one.
func firstImageChunk(data []byte) (lossy bool, start [8]byte, err error) {
	_, chunks, err := riff.NewReader(bytes.NewReader(data))
	for err == nil {
		var id riff.FourCC
		var content io.Reader
		id, _, content, err = chunks.Next()
		switch string(id[:]) {
		case "VP8 ", "ALPH":
			return true, start, err
		case "VP8L":
			if err == nil {
				_, _ = io.ReadFull(content, start[:]) // the decoder reports one that is too short
			}
			return false, start, err
		case "ANIM":
			return false, start, unsupportedError("animation")
		}
	}
	return false, start, fmt.Errorf("no image chunk: %w", err)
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
