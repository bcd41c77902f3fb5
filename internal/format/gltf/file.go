package gltf

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
)

// lfsPointer starts the few lines that stand in for a file when a repository is cloned without Git LFS.
const lfsPointer = "version https://git-lfs"

// withFile calls read with the content of a regular file. It looks before it opens, because opening
// a FIFO blocks and a device may never end. Its errors leave naming the file to the caller.
func withFile(path string, read func(*io.SectionReader) error) error {
	info, err := os.Stat(path)
	if err != nil {
		return withoutPath(err)
	}
	if !info.Mode().IsRegular() {
		return errors.New("not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return withoutPath(err)
	}
	defer func() { _ = file.Close() }()

	if bytes.Equal(peekAt(file, 0, len(lfsPointer)), []byte(lfsPointer)) {
		return errors.New("is a Git LFS pointer, not the data; run `git lfs pull`")
	}
	return read(io.NewSectionReader(file, 0, info.Size()))
}

// readStart returns the first size bytes of content, which has that many.
func readStart(content *io.SectionReader, size int64) ([]byte, error) {
	data := make([]byte, size)
	if n, err := content.ReadAt(data, 0); n < len(data) {
		return nil, withoutPath(err)
	}
	return data, nil
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
