package bitmap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
)

// maxJPEGScans bounds the time that a progressive file can take, since a scan of a few bytes is a
// pass over the whole image. Encoders write about ten.
const maxJPEGScans = 100

func openJPEG(data []byte) (header, error) {
	blocks, err := surveyJPEG(data)
	if err != nil {
		return header{}, err
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return header{}, err
	}
	return header{
		width:      config.Width,
		height:     config.Height,
		leastBytes: blocks / 8, // every block's DC coefficient takes a Huffman code
		decode: func() (*Bitmap, error) {
			img, err := jpeg.Decode(bytes.NewReader(data))
			if err != nil {
				return nil, err
			}
			if img, ok := img.(*image.YCbCr); ok {
				return fromYCbCr(img, fullRange), nil
			}
			return fromImage(img)
		},
	}, nil
}

// surveyJPEG walks the markers (ITU-T T.81, table B.1) to refuse what should not be decoded, and
// returns the number of 8x8 blocks. What is malformed it leaves for image/jpeg to report.
func surveyJPEG(data []byte) (blocks int, err error) {
	scans := 0
	for {
		_, data, _ = bytes.Cut(data, []byte{0xff})
		if len(data) < 3 || data[0] == 0xd9 { // end of image
			return blocks, nil
		}
		marker := data[0]
		if marker == 0 || marker == 0xff || 0xd0 <= marker && marker <= 0xd8 {
			continue // a stuffed byte, padding, a restart or the start: none has a segment
		}
		segment := data[1:min(1+int(binary.BigEndian.Uint16(data[1:])), len(data))]
		data = data[1+len(segment):]
		switch marker {
		case 0xc0, 0xc1, 0xc2:
			blocks = max(blocks, blocksOfFrame(segment))
		case 0xc3, 0xc5, 0xc6, 0xc7:
			return 0, unsupportedError("lossless or hierarchical coding")
		case 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf:
			return 0, unsupportedError("arithmetic coding")
		case 0xda:
			if scans++; scans > maxJPEGScans {
				return 0, unsupportedError(fmt.Sprintf("more than %d scans", maxJPEGScans))
			}
		}
	}
}

// blocksOfFrame counts the blocks of all components in a frame header, rounding down.
func blocksOfFrame(segment []byte) int {
	const fixedSize, componentSize = 8, 3
	if len(segment) < fixedSize {
		return 0
	}
	height, width := int(binary.BigEndian.Uint16(segment[3:])), int(binary.BigEndian.Uint16(segment[5:]))
	perUnit, unitWidth, unitHeight := 0, 1, 1
	for c := segment[fixedSize:]; len(c) >= componentSize; c = c[componentSize:] {
		h, v := int(c[1]>>4), int(c[1]&15)
		perUnit, unitWidth, unitHeight = perUnit+h*v, max(unitWidth, h), max(unitHeight, v)
	}
	return width * height * perUnit / (64 * unitWidth * unitHeight)
}
