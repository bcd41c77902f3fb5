package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/metatron-render/metatron/internal/base/files"
)

const maxBytes = 64 << 20

// readText returns a file as UTF-8, with lines that end in \n.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", errors.Unwrap(err) // without the path, which the caller adds
	}
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err := cmp.Or(err, file.Close()); err != nil {
		return "", errors.Unwrap(err)
	}
	if len(data) > maxBytes {
		return "", fmt.Errorf("it is larger than the limit of %d bytes", maxBytes)
	}
	text, err := files.DecodeText(data)
	if err != nil {
		return "", err
	}
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return "", fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", i+1)
		}
	}
	return text, nil
}
