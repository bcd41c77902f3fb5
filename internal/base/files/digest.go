package files

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// Digest returns a hash of the contents of some files. It does not depend on their names or order, so a
// project can be moved. A missing file counts as one that is missing.
func Digest(files []string) (string, error) {
	sums := make([]string, len(files))
	for i, file := range files {
		var err error
		if sums[i], err = digestOne(file); err != nil {
			return "", err
		}
	}
	slices.Sort(sums)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(sums, ",")))), nil
}

func digestOne(path string) (string, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "missing", nil
	}
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return fmt.Sprintf("%x", sum.Sum(nil)), errors.Join(err, file.Close())
}
