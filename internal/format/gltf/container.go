package gltf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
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

// unpack locates a file's JSON text, in UTF-8, and its binary chunk if it is a GLB file that has one.
// extension is that of the file's name, which is not trusted.
func (d *Document) unpack(file *io.SectionReader, extension string) (text, bin *io.SectionReader, err error) {
	if file.Size() == 0 {
		return nil, nil, errors.New("not a glTF file: it is empty")
	}
	text = file
	if string(peekAt(file, 0, len(glbMagic))) == glbMagic {
		if text, bin, err = splitGLB(file); err != nil {
			return nil, nil, err
		}
		if strings.EqualFold(extension, ".gltf") {
			d.shared.repairs.add("", "the file is named .gltf but is binary; reading it as GLB")
		}
	} else if strings.EqualFold(extension, ".glb") {
		d.shared.repairs.add("", "the file is named .glb but is text; reading it as JSON")
	}
	if err := checkSize("the JSON", text.Size(), maxJSONSize); err != nil {
		return nil, nil, err
	}
	text, err = d.toUTF8(text)
	return text, bin, err
}

// peekAt returns as many of n bytes at an offset as can be read.
func peekAt(file io.ReaderAt, offset int64, n int) []byte {
	data := make([]byte, n)
	n, _ = file.ReadAt(data, offset)
	return data[:n]
}

func splitGLB(file *io.SectionReader) (text, bin *io.SectionReader, err error) {
	header := peekAt(file, 0, glbHeaderSize)
	if len(header) < glbHeaderSize {
		return nil, nil, errors.New("the GLB header is truncated")
	}
	if version := le.Uint32(header[4:]); version != 2 {
		return nil, nil, fmt.Errorf("GLB version %d (glTF %[1]d.0) is unsupported; convert the file to glTF 2.0", version)
	}
	end := int64(le.Uint32(header[8:]))
	if end > file.Size() {
		return nil, nil, fmt.Errorf("the file is truncated: it has %d of %d bytes", file.Size(), end)
	}

	for i, at := 0, int64(glbHeaderSize); i < maxChunks && at+chunkHeaderSize <= end; i++ {
		if header = peekAt(file, at, chunkHeaderSize); len(header) < chunkHeaderSize {
			return nil, nil, fmt.Errorf("GLB chunk %d cannot be read", i)
		}
		size, kind := int64(le.Uint32(header)), string(header[4:])
		if at += chunkHeaderSize; size > end-at {
			return nil, nil, fmt.Errorf("GLB chunk %d is truncated: it has %d of %d bytes", i, end-at, size)
		}
		switch {
		case kind == chunkJSON && i == 0:
			text = io.NewSectionReader(file, at, size)
		case kind == chunkBIN && bin == nil:
			bin = io.NewSectionReader(file, at, size)
		}
		at += size
	}
	if text == nil {
		return nil, nil, errors.New("the GLB file does not start with a JSON chunk")
	}
	return text, bin, nil
}

// toUTF8 undoes what editors and shells on Windows do to text.
func (d *Document) toUTF8(text *io.SectionReader) (*io.SectionReader, error) {
	start := peekAt(text, 0, 4)
	charset, marked := files.SniffCharset(start)
	startsWithBrace := bytes.HasPrefix(bytes.TrimPrefix(start, []byte{0}), []byte("{"))
	switch {
	case charset == files.UTF8 && marked:
		d.shared.repairs.add("", "the JSON starts with a byte-order mark; ignoring it")
		size := int64(len(byteOrderMark))
		return d.fromCodePage(io.NewSectionReader(text, size, text.Size()-size))
	case charset == files.UTF8:
		return d.fromCodePage(text)
	case charset == files.UTF32:
		return nil, errors.New("the JSON is in UTF-32; save it as UTF-8")
	case !marked && !startsWithBrace: // a binary file of some other kind, which the parser refuses
		return text, nil
	}
	if err := checkSize("the JSON in UTF-16", text.Size(), maxConvertedSize); err != nil {
		return nil, fmt.Errorf("%w; save it as UTF-8", err)
	}
	if err := memory.Check("converting the JSON", 2*int(text.Size())); err != nil {
		return nil, err
	}
	d.shared.repairs.add("", "the JSON is in UTF-16; converting it to UTF-8")
	converted := bytes.NewBuffer(make([]byte, 0, text.Size()/2+bytes.MinRead))
	if _, err := converted.ReadFrom(charset.NewDecoder().Reader(text)); err != nil {
		return nil, files.WithoutPath(err)
	}
	return inMemory(converted.Bytes()), nil
}
