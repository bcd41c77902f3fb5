// Package pngtext writes PNG files that are marked as sRGB and carry text, which image/png cannot.
package pngtext

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"maps"
	"slices"
	"strings"
)

// headerSize is that of the signature and the IHDR chunk, after which the new chunks go.
const headerSize = 8 + 25

// Encode writes a picture with one iTXt chunk for each key, which must be short and in ASCII.
func Encode(w io.Writer, picture image.Image, text map[string]string) error {
	var plain bytes.Buffer
	if err := png.Encode(&plain, picture); err != nil {
		return err
	}
	head := appendChunk(slices.Clone(plain.Next(headerSize)), "sRGB", "\x00")
	for _, key := range slices.Sorted(maps.Keys(text)) {
		// The zeros end the key and say: not compressed, no language, no translated key.
		head = appendChunk(head, "iTXt", key+"\x00\x00\x00\x00\x00"+strings.ToValidUTF8(text[key], "\uFFFD"))
	}
	if _, err := w.Write(head); err != nil {
		return err
	}
	_, err := plain.WriteTo(w)
	return err
}

func appendChunk(file []byte, kind, data string) []byte {
	file = append(binary.BigEndian.AppendUint32(file, uint32(len(data))), kind+data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE([]byte(kind+data)))
}
