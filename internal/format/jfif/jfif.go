// Package jfif writes JPEG files with the JFIF header and a comment, which image/jpeg leaves out.
package jfif

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math"
)

// DefaultQuality shows no blocks, and is the usual choice for photographs.
const DefaultQuality = 92

// CheckQuality finds a quality that is out of range.
func CheckQuality(quality int) error {
	if quality < 1 || quality > 100 {
		return fmt.Errorf("JPEG quality must be from 1 to 100, not %d", quality)
	}
	return nil
}

// Encode writes an opaque picture as a baseline JPEG. A comment that is too long for its segment is cut short.
func Encode(w io.Writer, picture *image.NRGBA, quality int, comment string) error {
	if err := CheckQuality(quality); err != nil {
		return err
	}
	var plain bytes.Buffer
	if err := jpeg.Encode(&plain, (*image.RGBA)(picture), &jpeg.Options{Quality: quality}); err != nil {
		return err
	}
	const app0, com = 0xe0, 0xfe
	head := bytes.Clone(plain.Next(2)) // the marker that starts the image
	// Version 1.02, square pixels of no given size, and no thumbnail.
	head = appendSegment(head, app0, "JFIF\x00\x01\x02\x00\x00\x01\x00\x01\x00\x00")
	head = appendSegment(head, com, comment[:min(len(comment), math.MaxUint16-2)])
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), &plain))
	return err
}

func appendSegment(file []byte, marker byte, data string) []byte {
	return append(binary.BigEndian.AppendUint16(append(file, 0xff, marker), uint16(len(data)+2)), data...)
}
