package pngtext

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
	"io"
	"math"
)

// EncodeAnimation writes an APNG of count frames of one size, which loop at rate frames a second. A program that
// knows only PNG shows the first. It may ask for a frame twice.
func EncodeAnimation(w io.Writer, count int, frame func(i int) (*image.NRGBA, error), rate float64) error {
	opaque := true
	for i := 0; i < count && opaque; i++ {
		picture, err := frame(i)
		if err != nil {
			return err
		}
		opaque = picture.Opaque()
	}

	var sequence uint32 // numbers the chunks of the animation
	next := func() uint32 {
		sequence++
		return sequence - 1
	}
	for i := range count {
		picture, err := frame(i)
		if err != nil {
			return err
		}
		header, pixels, err := compress(picture, opaque)
		if err != nil {
			return err
		}
		var chunks []byte
		if i == 0 {
			const forEver = 0
			chunks = appendChunk(appendChunk(header, "sRGB", "\x00"), "acTL", words(uint32(count), forEver))
		}
		// The zeros put the frame at the top left, keep it afterwards, and have it replace the last one.
		control := words(next(), uint32(picture.Rect.Dx()), uint32(picture.Rect.Dy()), 0, 0, delay(rate)) + "\x00\x00"
		chunks = appendChunk(chunks, "fcTL", control)
		if i == 0 {
			chunks = appendChunk(chunks, "IDAT", pixels)
		} else {
			chunks = appendChunk(chunks, "fdAT", words(next())+pixels)
		}
		if _, err := w.Write(chunks); err != nil {
			return err
		}
	}
	_, err := w.Write(appendChunk(nil, "IEND", ""))
	return err
}

// withAlpha makes package png store alpha, which it leaves out of a frame that happens to be opaque.
type withAlpha struct{ *image.NRGBA }

func (withAlpha) Opaque() bool { return false }

// compress returns the signature and IHDR chunk of a picture as a PNG file, and the data of its IDAT chunks.
func compress(picture *image.NRGBA, opaque bool) (header []byte, pixels string, err error) {
	var source image.Image = picture
	if !opaque && picture.Opaque() {
		source = withAlpha{picture}
	}
	var file bytes.Buffer
	if err := png.Encode(&file, source); err != nil {
		return nil, "", err
	}
	header = bytes.Clone(file.Next(headerSize))
	var data []byte
	for file.Len() > 0 {
		length := int(binary.BigEndian.Uint32(file.Next(4)))
		if chunk := file.Next(4 + length + 4); string(chunk[:4]) == "IDAT" {
			data = append(data, chunk[4:][:length]...)
		}
	}
	return header, string(data), nil
}

// delay returns the seconds that a frame shows, as a 16-bit numerator above a 16-bit denominator.
func delay(rate float64) uint32 {
	numerator := 1000.0
	for numerator > 1 && numerator*rate > math.MaxUint16 {
		numerator /= 10
	}
	return uint32(numerator)<<16 | uint32(min(max(math.Round(numerator*rate), 1), math.MaxUint16))
}

func words(values ...uint32) string {
	var data []byte
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, v)
	}
	return string(data)
}
