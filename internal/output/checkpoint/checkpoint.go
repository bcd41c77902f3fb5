// Package checkpoint saves a film in progress, and restores it.
//
// A file is the magic "metatron checkpoint\n", the length of a JSON header as a little-endian uint32,
// that header, the film's pixels and then its guides as the kernel lays them out, and the CRC-32 of all
// that. Changing [film.Pixel] or [film.Guide] therefore needs a new version, and a migration.
package checkpoint

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/kernel/film"
	"github.com/metatron-render/metatron/internal/kernel/res"
)

const (
	magic   = "metatron checkpoint\n"
	version = 2
)

var errDamaged = errors.New("the checkpoint is damaged")

type header struct {
	Version  int               `json:"version"`
	Settings map[string]string `json:"settings"`
}

// Save replaces the file at path. Whenever the process dies, it holds the old film or the new.
func Save(path string, settings map[string]string, f film.Film) error {
	head, err := json.Marshal(header{version, settings})
	if err != nil {
		return err
	}
	// With a fixed temporary name, what a killed process leaves is overwritten by the next.
	temporary := fmt.Sprintf("checkpoint-%08x", crc32.ChecksumIEEE([]byte(filepath.Base(path))))
	return files.Write(files.Output{Path: path, Temporary: temporary, Write: func(w io.Writer) error {
		sum := crc32.NewIEEE()
		for _, part := range [][]byte{
			binary.LittleEndian.AppendUint32([]byte(magic), uint32(len(head))), head, res.Bytes(f.Pixels.Slice()), res.Bytes(f.Guides.Slice()),
		} {
			if _, err := io.MultiWriter(w, sum).Write(part); err != nil {
				return err
			}
		}
		return binary.Write(w, binary.LittleEndian, sum.Sum32())
	}})
}

// Restore fills a film from the file at path, if accept has no objection to the settings that it was
// made with. It does nothing if there is no such file.
func Restore(path string, accept func(settings map[string]string) error, f film.Film) error {
	data, err := files.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		return nil
	}
	if err != nil {
		return err
	}
	if err := decode(data, accept, f); errors.Is(err, memory.ErrExceeded) {
		return fmt.Errorf("%s: %w", path, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w; delete it to start afresh", path, err)
	}
	return nil
}

func decode(data []byte, accept func(map[string]string) error, f film.Film) error {
	if !bytes.HasPrefix(data, []byte(magic)) {
		return errors.New("not a checkpoint")
	}
	end := len(data) - 4
	if end < len(magic)+4 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return errDamaged
	}
	size, rest := int(binary.LittleEndian.Uint32(data[len(magic):])), data[len(magic)+4:end]
	var head header
	if size > len(rest) || json.Unmarshal(rest[:size], &head) != nil {
		return errDamaged
	}
	if head.Version < 1 || head.Version > version {
		return fmt.Errorf("the checkpoint has version %d, from a later release", head.Version)
	}
	if err := accept(head.Settings); err != nil {
		return err
	}
	if head.Version == 1 {
		return migrateVersion1(rest[size:], head.Settings, f)
	}
	pixels, guides := res.Bytes(f.Pixels.Slice()), res.Bytes(f.Guides.Slice())
	if len(rest)-size != len(pixels)+len(guides) {
		return errDamaged
	}
	copy(guides, rest[size+copy(pixels, rest[size:]):])
	return nil
}
