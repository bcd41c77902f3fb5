package pngtext

import (
	"encoding/binary"
	"strings"
)

// Decode returns the text that [Encode] put in a PNG file. It stops at a chunk that is cut short.
func Decode(file []byte) map[string]string {
	const signature, frame = 8, 12 // the frame is a chunk's length, type and checksum
	text := map[string]string{}
	for rest := file[min(signature, len(file)):]; len(rest) >= frame; {
		length := uint64(binary.BigEndian.Uint32(rest))
		if length > uint64(len(rest)-frame) {
			break
		}
		if string(rest[4:8]) == "iTXt" {
			if key, value, ok := strings.Cut(string(rest[8:][:length]), "\x00\x00\x00\x00\x00"); ok {
				text[key] = value
			}
		}
		rest = rest[frame+length:]
	}
	return text
}
