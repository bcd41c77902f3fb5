package ktx2

import (
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

// scheme is the supercompression: the lossless coding around the texels' own encoding.
type scheme uint32

const (
	uncompressed scheme = iota
	basisLZ
	zstandard
	deflate
)

// The most that one byte of a stream can stand for.
const (
	zstandardBestRatio = 32768 // a run of 128 KiB in a block of 4 bytes (RFC 8878)
	deflateBestRatio   = 1032  // a match of 258 bytes in 2 bits (RFC 1951)
)

// inflate undoes the supercompression of the level, which must come to size bytes.
func (t *Texture) inflate(size int) ([]byte, error) {
	var bestRatio int
	var decompress func(stream []byte, size int) ([]byte, error)
	switch t.header.Scheme {
	case uncompressed:
		bestRatio, decompress = 1, func(stream []byte, _ int) ([]byte, error) { return stream, nil }
	case zstandard:
		bestRatio, decompress = zstandardBestRatio, inflateZstandard
	case deflate:
		bestRatio, decompress = deflateBestRatio, inflateZlib
	default:
		return nil, unsupported("supercompression scheme %d", t.header.Scheme)
	}
	if size > bestRatio*len(t.level) {
		return nil, malformed("a level of %d bytes cannot hold %dx%d texels", len(t.level), t.Width, t.Height)
	}
	if t.header.Scheme != uncompressed && t.header.InflatedLength != uint64(size) {
		return nil, malformed("the level is said to inflate to %d bytes, where %dx%d texels take %d", t.header.InflatedLength, t.Width, t.Height, size)
	}
	data, err := decompress(t.level, size)
	if err != nil {
		return nil, malformed("inflating the level: %w", err)
	}
	if len(data) != size {
		return nil, malformed("the level has %d bytes, where %dx%d texels take %d", len(data), t.Width, t.Height, size)
	}
	return data, nil
}

func inflateZstandard(stream []byte, size int) ([]byte, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	return decoder.DecodeAll(stream, make([]byte, 0, size))
}

func inflateZlib(stream []byte, size int) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		return nil, err
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(r, data); err != nil {
		return nil, err
	}
	// Reading on to the end verifies the checksum.
	excess, err := io.Copy(io.Discard, io.LimitReader(r, 1))
	if excess > 0 {
		return nil, errors.New("more data than texels")
	}
	return data, err
}

// WorkingPerTexel returns the most bytes for each texel that [Texture.Decode] holds besides its result.
func (t *Texture) WorkingPerTexel() int {
	if t.layout.encoding == plain {
		return t.layout.channels
	}
	return 1
}
