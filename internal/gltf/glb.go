package gltf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	glbMagic        = "glTF"
	glbHeaderSize   = 12 // magic, version, length
	chunkHeaderSize = 8  // length, type
	chunkJSON       = "JSON"
	chunkBIN        = "BIN\x00"
	byteOrderMark   = "\uFEFF"
)

var le = binary.LittleEndian

// unpack returns a file's JSON text and, if it is a GLB file that has one, its binary chunk.
func unpack(file []byte) (text, bin []byte, err error) {
	text = file
	if bytes.HasPrefix(file, []byte(glbMagic)) {
		if text, bin, err = splitGLB(file); err != nil {
			return nil, nil, err
		}
	}
	return bytes.TrimPrefix(text, []byte(byteOrderMark)), bin, nil
}

func splitGLB(file []byte) (text, bin []byte, err error) {
	if len(file) < glbHeaderSize {
		return nil, nil, errors.New("the GLB header is truncated")
	}
	if version := le.Uint32(file[4:]); version != 2 {
		return nil, nil, fmt.Errorf("GLB version %d is unsupported; convert the file to glTF 2.0", version)
	}
	length := le.Uint32(file[8:])
	if uint64(length) > uint64(len(file)) {
		return nil, nil, fmt.Errorf("the file is truncated: it has %d of %d bytes", len(file), length)
	}

	rest := file[glbHeaderSize:max(length, glbHeaderSize)]
	for i := 0; len(rest) >= chunkHeaderSize; i++ {
		size, kind := le.Uint32(rest), string(rest[4:chunkHeaderSize])
		rest = rest[chunkHeaderSize:]
		if uint64(size) > uint64(len(rest)) {
			return nil, nil, fmt.Errorf("GLB chunk %d is truncated: it has %d of %d bytes", i, len(rest), size)
		}
		switch {
		case kind == chunkJSON && i == 0:
			text = rest[:size]
		case kind == chunkBIN && bin == nil:
			bin = rest[:size]
		}
		rest = rest[size:]
	}
	if text == nil {
		return nil, nil, errors.New("the GLB file does not start with a JSON chunk")
	}
	// The padding should be spaces, but some exporters write zeros.
	return bytes.TrimRight(text, "\x00"), bin, nil
}
