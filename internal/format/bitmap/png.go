package bitmap

import (
	"bytes"
	"image/png"
)

// deflateBestRatio is the most that a byte of a zlib stream can stand for: a match of 258 bytes
// takes at least 2 bits (RFC 1951).
const deflateBestRatio = 1032

func openPNG(data []byte) (header, error) {
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return header{}, err
	}
	// The IHDR chunk must come first, but image/png passes over unknown ones before it.
	if string(data[12:16]) != "IHDR" {
		return header{}, png.FormatError("the first chunk is not IHDR")
	}
	depth, colourType := int(data[24]), data[25]
	channels := [...]int{0: 1, 2: 3, 3: 1, 4: 2, 6: 4}[colourType]
	working := 0 // image/png's own pixels become the texels, if they have colour
	if channels == 1 {
		working = 2
	}
	if interlaced := data[28] != 0; interlaced { // each pass is an image
		working += 4 * max(depth/8, 1)
	}
	return header{
		wide:            depth == 16,
		workingPerTexel: working,
		width:           config.Width,
		height:          config.Height,
		leastBytes:      config.Width * config.Height / 8 * channels * depth / deflateBestRatio,
		decode: func() (*Bitmap, error) {
			img, err := png.Decode(bytes.NewReader(data))
			if err != nil {
				return nil, err
			}
			return fromImage(img)
		},
	}, nil
}
