package gltf

import (
	"bytes"
	"errors"
	"io"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
)

// lfsPointer starts the few lines that stand in for a file when a repository is cloned without Git LFS.
const lfsPointer = "version https://git-lfs"

// withFile calls read with the content of a regular file. Its errors leave naming the file to the caller.
func (a *assets) withFile(path string, read func(*io.SectionReader) error) (err error) {
	unopened := a.source.Read(path, func(content *io.SectionReader) error {
		if bytes.Equal(peekAt(content, 0, len(lfsPointer)), []byte(lfsPointer)) {
			err = errors.New("is a Git LFS pointer, not the data; run `git lfs pull`")
		} else {
			err = read(content)
		}
		return nil
	})
	if unopened != nil {
		return files.WithoutPath(unopened)
	}
	return err
}

// readStart returns the first size bytes of content, which has that many.
func readStart(content *io.SectionReader, size int64) ([]byte, error) {
	data, err := memory.Make[byte]("reading it", int(size))
	if err != nil {
		return nil, err
	}
	if n, err := content.ReadAt(data, 0); n < len(data) {
		return nil, files.WithoutPath(err)
	}
	return data, nil
}
