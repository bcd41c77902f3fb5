package nanovdb

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"

	"github.com/metatron-render/metatron/internal/base/memory"
)

const (
	maxGridBytes = min(4<<30, math.MaxInt)
	maxInflation = 1032 // the most that deflate can achieve
)

// entry is a grid that is still as the file stores it.
type entry struct {
	name      string
	valueType valueType
	codec     codec
	size      uint64 // unpacked
	stored    []byte
}

// list returns the one or more grids of a file, which is a run of segments or of raw grids.
func list(data []byte) ([]entry, error) {
	if bytes.HasPrefix(data, []byte(" BDV")) {
		return nil, fmt.Errorf("OpenVDB files are %w; convert this one with nanovdb_convert", errUnsupported)
	}
	var entries []entry
	for rest := data; len(rest) > 0; {
		read := readSegment
		switch magic := string(rest[:min(len(rest), 8)]); {
		case magic == magicGrid || magic == magicEither && isRaw(rest):
			read = readRaw
		case magic != magicFile && magic != magicEither:
			return nil, fmt.Errorf("the magic number at byte %d is %q, which is not NanoVDB's", len(data)-len(rest), magic)
		}
		more, after, err := read(rest)
		if err != nil {
			return nil, err
		}
		entries, rest = append(entries, more...), after
	}
	if len(entries) == 0 {
		return nil, errors.New("the file has no grids")
	}
	return entries, nil
}

// isRaw tells a grid from a segment with the same magic number, by where the version is.
func isRaw(data []byte) bool {
	file, _, _ := take[fileHeader](data, "header")
	grid, _, _ := take[gridHeader](data, "header")
	return grid.Version.check() == nil && (file.Version.check() != nil || file.Codec > blosc)
}

func readRaw(data []byte) (entries []entry, rest []byte, err error) {
	header, _, err := take[gridHeader](data, "grid's header")
	if err != nil {
		return nil, nil, err
	}
	size := header.GridSize
	if size < treeStart || size > uint64(len(data)) {
		return nil, nil, fmt.Errorf("gridSize is %d, and %d bytes are left", size, len(data))
	}
	return []entry{{cString(header.Name[:]), header.Type, plain, size, data[:size]}}, data[size:], nil
}

func readSegment(data []byte) (entries []entry, rest []byte, err error) {
	header, rest, err := take[fileHeader](data, "file's header")
	if err == nil {
		err = header.Version.check()
	}
	if err != nil {
		return nil, nil, err
	}
	var sizes []uint64
	for i := range header.GridCount {
		var meta gridMetadata
		if meta, rest, err = take[gridMetadata](rest, fmt.Sprintf("metadata of grid %d", i)); err != nil {
			return nil, nil, err
		}
		if uint64(meta.NameSize) > uint64(len(rest)) {
			return nil, nil, fmt.Errorf("grid %d: nameSize is %d, and %d bytes are left", i, meta.NameSize, len(rest))
		}
		entries = append(entries, entry{name: cString(rest[:meta.NameSize]), valueType: meta.Type, codec: header.Codec, size: meta.GridSize})
		sizes, rest = append(sizes, meta.FileSize), rest[meta.NameSize:]
	}
	for i, size := range sizes {
		if size > uint64(len(rest)) {
			return nil, nil, fmt.Errorf("grid %.60q is cut short: fileSize is %d, and %d bytes are left", entries[i].name, size, len(rest))
		}
		entries[i].stored, rest = rest[:size], rest[size:]
	}
	return entries, rest, nil
}

// unpack returns the grid as it would be in memory.
func (e entry) unpack() ([]byte, error) {
	switch {
	case e.size > maxGridBytes:
		return nil, fmt.Errorf("gridSize is %d, above the limit of %d bytes", e.size, maxGridBytes)
	case e.codec == blosc:
		return nil, fmt.Errorf("the codec Blosc is %w; write the file plain or with ZIP", errUnsupported)
	case e.codec == zip:
		return e.inflate()
	case e.codec != plain:
		return nil, fmt.Errorf("codec %d is unknown", e.codec)
	}
	return e.stored, nil
}

func (e entry) inflate() ([]byte, error) {
	length, stream, err := take[uint64](e.stored, "ZIP stream")
	if err != nil {
		return nil, err
	}
	if length != uint64(len(stream)) {
		return nil, fmt.Errorf("the ZIP stream claims %d bytes, but fileSize leaves it %d", length, len(stream))
	}
	if e.size > length*maxInflation {
		return nil, fmt.Errorf("gridSize is %d, more than a ZIP stream of %d bytes can hold", e.size, length)
	}
	reader, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		return nil, fmt.Errorf("the ZIP stream: %w", err)
	}
	data, err := memory.Make[byte]("the inflated grid", int(e.size))
	if err != nil {
		return nil, err
	}
	if _, err := io.ReadFull(reader, data); err != nil {
		return nil, fmt.Errorf("the ZIP stream: %w", err)
	}
	switch extra, err := io.CopyN(io.Discard, reader, 1); { // reaching the end verifies the checksum
	case extra > 0:
		return nil, fmt.Errorf("the ZIP stream is longer than gridSize, %d", e.size)
	case !errors.Is(err, io.EOF):
		return nil, fmt.Errorf("the ZIP stream: %w", err)
	}
	return data, nil
}
