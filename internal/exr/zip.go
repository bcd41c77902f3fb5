package exr

import (
	"bytes"
	"errors"
	"image"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
)

const (
	maxDeflateRatio = 1032 // at best, two bits code a match of 258 bytes
	zipLevel        = 4    // higher levels take far longer and gain little on noisy floats
)

// predict prepares raw for deflate, as ZIP and ZIPS do: the even bytes go before the odd ones, and
// each is replaced by its difference from the one before, plus 128.
func predict(dst, raw []byte) {
	half := len(raw) / 2 // every pixel type has an even size
	for i := range half {
		dst[i], dst[half+i] = raw[2*i], raw[2*i+1]
	}
	previous := byte(128)
	for i, b := range dst {
		dst[i], previous = b-previous+128, b
	}
}

// unpredict is the inverse of predict. It overwrites src.
func unpredict(raw, src []byte) {
	previous := byte(128)
	for i, b := range src {
		previous += b - 128
		src[i] = previous
	}
	half := len(raw) / 2
	for i := range half {
		raw[2*i], raw[2*i+1] = src[i], src[half+i]
	}
}

// resize returns a slice of n bytes, in b's memory if they fit.
func resize(b []byte, n int) []byte { return slices.Grow(b[:0], n)[:n] }

// zipper packs blocks on one goroutine.
type zipper struct {
	writer    *zlib.Writer
	predicted []byte
	packed    bytes.Buffer
}

// compress returns the packed block, which is valid until the next call.
func (z *zipper) compress(raw []byte) (packed []byte, err error) {
	z.predicted = resize(z.predicted, len(raw))
	predict(z.predicted, raw)

	if z.writer == nil {
		if z.writer, err = zlib.NewWriterLevel(nil, zipLevel); err != nil {
			return nil, err
		}
	}
	z.packed.Reset()
	z.writer.Reset(&z.packed)
	if _, err := z.writer.Write(z.predicted); err != nil {
		return nil, err
	}
	if err := z.writer.Close(); err != nil {
		return nil, err
	}
	return z.packed.Bytes(), nil
}

type unzipper struct {
	reader    io.Reader
	predicted []byte
}

func newUnzipper([]channel) decompressor { return &unzipper{} }

func (u *unzipper) decompress(raw, packed []byte, _ image.Point) error {
	if err := u.open(bytes.NewReader(packed)); err != nil {
		return err
	}
	u.predicted = resize(u.predicted, len(raw))
	if _, err := io.ReadFull(u.reader, u.predicted); err != nil {
		return err
	}
	// Only reading to the end verifies the checksum.
	if _, err := io.ReadFull(u.reader, make([]byte, 1)); err == nil {
		return errors.New("too much data")
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	unpredict(raw, u.predicted)
	return nil
}

func (u *unzipper) open(packed io.Reader) (err error) {
	if reader, ok := u.reader.(zlib.Resetter); ok {
		return reader.Reset(packed, nil)
	}
	u.reader, err = zlib.NewReader(packed)
	return err
}
