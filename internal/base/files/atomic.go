// Package files reads, identifies and writes files.
//
// It writes them so that a failure loses nothing: each is written under a temporary
// name beside its target, and takes the target's place only when it is complete.
package files

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

// Output is a file to be written.
type Output struct {
	Path  string
	Write func(w io.Writer) error // w is buffered

	// Temporary, if set, replaces the random part of the temporary name. What a killed process left
	// under it is then removed, but two processes must not write the output at once.
	Temporary string
}

// Check reports whether path can be written, so that long work is not done in vain. It leaves nothing behind.
func Check(path string) error {
	t, err := createBeside(firstMissing(path), "")
	if err != nil {
		return failure(path, err)
	}
	t.discard()
	return nil
}

// firstMissing returns the outermost folder of a path that does not exist yet, or else the path. Creating that is
// the first thing that [Write] will do.
func firstMissing(path string) string {
	folder, name := filepath.Split(path)
	if _, err := os.Lstat(filepath.Dir(path)); name == "" || !errors.Is(err, fs.ErrNotExist) {
		return path
	}
	return firstMissing(strings.TrimRight(filepath.ToSlash(folder), "/"))
}

// Write writes the outputs in order and, once all are complete and on the disk, renames them into
// place. A failure before that leaves every target as it was. No system renames several files at once,
// so if a rename itself fails, the earlier ones stand. No temporary file is left either way.
//
// Missing folders are created. A symbolic link to a file is written through. Errors name the output's path.
func Write(outputs ...Output) error {
	var pending []*temporary
	defer func() {
		for _, t := range pending {
			t.discard()
		}
	}()

	for _, out := range outputs {
		if folder, _ := filepath.Split(out.Path); firstMissing(out.Path) != out.Path {
			if err := os.MkdirAll(folder, 0o777); err != nil {
				return failure(out.Path, cause(err))
			}
		}
		t, err := createBeside(out.Path, out.Temporary)
		if err != nil {
			return failure(out.Path, err)
		}
		pending = append(pending, t)
		if err := t.fill(out.Write); err != nil {
			return failure(out.Path, err)
		}
	}
	for _, out := range outputs {
		if err := os.Rename(pending[0].file.Name(), pending[0].target); err != nil {
			return failure(out.Path, cause(err))
		}
		pending = pending[1:]
	}
	return nil
}

// temporary is a file on its way to becoming target. Its errors do not mention its own name.
type temporary struct {
	file   *os.File
	target string
}

func createBeside(path, fixed string) (*temporary, error) {
	target, err := resolve(path)
	if err != nil {
		return nil, err
	}
	// The name does not include the target's, which may be as long as a name can be. os.CreateTemp
	// would not do, because it makes files that only their owner can read.
	folder, _ := filepath.Split(target)
	name := folder + "." + cmp.Or(fixed, rand.Text()) + ".tmp"
	if fixed != "" {
		_ = os.Remove(name) // if it stays, creating it fails
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("its folder does not exist")
	}
	if err != nil {
		return nil, cause(err)
	}
	return &temporary{file, target}, nil
}

// resolve returns the file that writing to path should replace or create.
func resolve(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case path == "":
		return "", errors.New("the name is empty")
	case errors.Is(err, fs.ErrNotExist):
		return path, nil
	case err != nil:
		return "", cause(err)
	case info.IsDir():
		return "", errors.New("it is a folder")
	case !info.Mode().IsRegular(): // renaming would destroy a device or a pipe
		return "", errors.New("it is not a regular file")
	}
	target, err := filepath.EvalSymlinks(path)
	return target, cause(err)
}

// fill writes the content, syncs it and closes the file.
func (t *temporary) fill(write func(io.Writer) error) error {
	w := bufio.NewWriterSize(t, 1<<16)
	if err := write(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	if err := t.file.Sync(); err != nil {
		return cause(err)
	}
	return cause(t.file.Close())
}

func (t *temporary) Write(p []byte) (int, error) {
	n, err := t.file.Write(p)
	return n, cause(err)
}

// discard removes the file, as far as it can: there is a better error to report, or none.
func (t *temporary) discard() {
	_ = t.file.Close()
	_ = os.Remove(t.file.Name())
}

// cause strips the file names from an error of package os.
func cause(err error) error { return cmp.Or(errors.Unwrap(err), err) }

func failure(path string, err error) error {
	if path == "" || strings.ContainsFunc(path, unicode.IsControl) {
		path = strconv.Quote(path)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
