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
	"github.com/metatron-render/metatron/internal/base/memory"
)

const maxBytes = 64 << 20

// readText returns a file as UTF-8, with lines that end in \n.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", errors.Unwrap(err) // without the path, which the caller adds
	}
	data, err := memory.ReadAll("the file", io.LimitReader(file, maxBytes+1))
	if err := cmp.Or(err, file.Close()); err != nil {
		return "", files.WithoutPath(err)
	}
	if len(data) > maxBytes {
		return "", fmt.Errorf("it is larger than the limit of %d bytes", maxBytes)
	}
	const growth = 4 // the text is converted twice
	if err := memory.Check("reading it", growth*len(data)); err != nil {
		return "", err
	}
	text, err := files.DecodeText(data)
	if err != nil {
		return "", err
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; !utf8.ValidString(line) {
			return "", fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", number)
		}
	}
	return text, nil
}
