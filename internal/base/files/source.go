package files

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"

	"github.com/metatron-render/metatron/internal/base/memory"
)

// Source is where the inputs of a render are read from. The zero Source is the disk.
type Source struct {
	// FS, if not nil, replaces the disk.
	FS fs.FS
	// Data, if not nil, is the content of the file called Name, which need not exist.
	Name string
	Data []byte
}

// ErrNotRegular refuses a folder, a FIFO, whose opening would block, or a device, which may never end.
var ErrNotRegular = errors.New("not a regular file")

// Holds reports whether a path is that of the file in memory.
func (s Source) Holds(path string) bool { return s.Data != nil && path == s.Name }

// OnDisk reports whether a path stands for a file of the operating system.
func (s Source) OnDisk(path string) bool { return s.FS == nil && !s.Holds(path) }

// Same reports whether two sources are certainly one.
func (s Source) Same(other Source) bool {
	if s.Name != other.Name || (s.Data == nil) != (other.Data == nil) || !bytes.Equal(s.Data, other.Data) {
		return false
	}
	a, b := reflect.ValueOf(s.FS), reflect.ValueOf(other.FS)
	if a.Kind() == reflect.Map && b.Kind() == reflect.Map { // such as fstest.MapFS, on which == panics
		return a.Type() == b.Type() && a.Pointer() == b.Pointer()
	}
	return (s.FS == nil || a.Comparable()) && s.FS == other.FS
}

// inFS returns a path in the form that an [fs.FS] takes.
func inFS(path string) string { return filepath.ToSlash(filepath.Clean(path)) }

// Type returns the type bits of a file's mode, following links.
func (s Source) Type(path string) (fs.FileMode, error) {
	var info fs.FileInfo
	var err error
	switch {
	case s.Holds(path):
		return 0, nil
	case s.FS != nil:
		info, err = fs.Stat(s.FS, inFS(path))
	default:
		info, err = os.Stat(path)
	}
	if err != nil {
		return 0, err
	}
	return info.Mode().Type(), nil
}

// Exists reports whether there is a file or a folder at a path.
func (s Source) Exists(path string) bool {
	_, err := s.Type(path)
	return err == nil
}

// ReadDir lists a folder.
func (s Source) ReadDir(path string) ([]fs.DirEntry, error) {
	if s.FS != nil {
		return fs.ReadDir(s.FS, inFS(path))
	}
	return os.ReadDir(path)
}

// Read calls read with the content of a regular file, which is valid until read returns.
func (s Source) Read(path string, read func(content *io.SectionReader) error) error {
	inMemory := func(data []byte) *io.SectionReader {
		return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	if s.Holds(path) {
		return read(inMemory(s.Data))
	}
	file, err := s.openRegular(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if seekable, ok := file.(io.ReaderAt); ok {
		return read(io.NewSectionReader(seekable, 0, info.Size()))
	}
	data, err := memory.ReadAll("the file", file) // as from a zip archive
	if err != nil {
		return err
	}
	return read(inMemory(data))
}

func (s Source) openRegular(path string) (fs.File, error) {
	switch mode, err := s.Type(path); {
	case err != nil:
		return nil, err
	case !mode.IsRegular():
		return nil, &fs.PathError{Op: "open", Path: path, Err: ErrNotRegular}
	case s.FS != nil:
		return s.FS.Open(inFS(path))
	}
	return os.Open(path)
}

// ReadFile returns the content of a regular file.
func (s Source) ReadFile(path string) (data []byte, err error) {
	err = s.Read(path, func(content *io.SectionReader) error {
		if err := memory.Check("the file", int(content.Size())); err != nil {
			return &fs.PathError{Op: "read", Path: path, Err: err}
		}
		data = make([]byte, content.Size())
		_, err := io.ReadFull(content, data)
		return err
	})
	return data, err
}

// ReadFile returns the content of a regular file on the disk, if there is memory for it.
func ReadFile(path string) ([]byte, error) { return Source{}.ReadFile(path) }

// WithoutPath returns the cause of an error that names a path, for a caller that names it in its own way.
func WithoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
