package codec

import (
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/zlib"
)

const (
	maxDeflateRatio = 1032 // at best, two bits code a match of 258 bytes
	zipLevel        = 4    // higher levels take far longer and gain little on noisy floats
)

// zip is the predictor followed by deflate.
type zip struct {
	inflater inflater
	raw      []byte
}

func (z *zip) decompress(b *block, packed []byte) error {
	predicted, err := z.inflater.inflate(packed, len(b.data))
	if err != nil {
		return err
	}
	z.raw = unpredict(z.raw, predicted)
	b.setRows(z.raw)
	return nil
}

// inflater reads zlib streams.
type inflater struct {
	reader io.Reader
	buffer []byte
}

// inflate returns the stream's content, which must be size bytes. It is valid until the next call.
func (f *inflater) inflate(packed []byte, size int) ([]byte, error) {
	if err := f.open(bytes.NewReader(packed)); err != nil {
		return nil, err
	}
	f.buffer = resize(f.buffer, size)
	if _, err := io.ReadFull(f.reader, f.buffer); err != nil {
		return nil, err
	}
	// Only reading to the end verifies the checksum.
	if _, err := io.ReadFull(f.reader, make([]byte, 1)); err == nil {
		return nil, errExcess
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return f.buffer, nil
}

func (f *inflater) open(packed io.Reader) (err error) {
	if reader, ok := f.reader.(zlib.Resetter); ok {
		return reader.Reset(packed, nil)
	}
	f.reader, err = zlib.NewReader(packed)
	return err
}

// A Zipper packs blocks with ZIP or ZIPS, on one goroutine.
type Zipper struct {
	writer    *zlib.Writer
	predicted []byte
	packed    bytes.Buffer
}

// Compress returns the packed block, which is valid until the next call.
func (z *Zipper) Compress(raw []byte) (packed []byte, err error) {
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
