package files

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
)

// Digest returns a hash of the contents of some files, in their order. It does not depend on their names, so a
// project can be moved. A missing file counts as one that is missing.
func Digest(files []string) (string, error) { return Source{}.Digest(files) }

// Digest is like the function [Digest], for the files of a source.
func (s Source) Digest(files []string) (string, error) {
	sums, err := s.Sums(files)
	if err != nil {
		return "", err
	}
	return Combine(sums), nil
}

// Sums returns the hash of each file's contents.
func (s Source) Sums(files []string) ([]string, error) {
	sums := make([]string, len(files))
	for i, file := range files {
		var err error
		if sums[i], err = s.digestOne(file); err != nil {
			return nil, err
		}
	}
	return sums, nil
}

// Combine returns the hash of a list of hashes.
func Combine(sums []string) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(sums, ","))))
}

func (s Source) digestOne(path string) (string, error) {
	sum := sha256.New()
	err := s.Read(path, func(content *io.SectionReader) error {
		_, err := io.Copy(sum, content)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return "missing", nil
	}
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}
