package gltf

import (
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// wholeFile is the limit that reads everything.
const wholeFile = math.MaxInt

// remote matches a URI that starts with a scheme or a host (RFC 3986, section 3).
var remote = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]*:|//)`)

// ReadURI returns what a URI in the document stands for: the content of a data URI, or that of a
// regular file, which is looked for relative to the document. It never uses the network.
func (d *Document) ReadURI(uri string) ([]byte, error) { return d.readURI(uri, wholeFile) }

// readURI is ReadURI for a caller that needs no more than limit bytes.
func (d *Document) readURI(uri string, limit int) ([]byte, error) {
	if scheme, rest, ok := strings.Cut(uri, ":"); ok && strings.EqualFold(scheme, "data") {
		return decodeDataURI(rest)
	}

	// Exporters on Windows write backslashes.
	path := strings.ReplaceAll(unescape(uri), `\`, "/")
	if remote.MatchString(uri) || strings.HasPrefix(path, "//") {
		return nil, fmt.Errorf("%.200q is not a relative path; put the file beside the scene and refer to it by name", uri)
	}
	if path = filepath.FromSlash(path); !filepath.IsAbs(path) {
		path = filepath.Join(d.dir, path)
	}
	d.shared.files.Store(path, nil)
	data, err := readRegular(path, limit)
	if err != nil {
		return nil, fmt.Errorf("%.500q: %w", path, err)
	}
	return data, nil
}

// unescape decodes percent escapes. A name such as "100%.bin" was never escaped, and stays as it is.
func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// decodeDataURI decodes what follows "data:" (RFC 2397).
func decodeDataURI(uri string) ([]byte, error) {
	mediaType, payload, ok := strings.Cut(uri, ",")
	if !ok {
		return nil, errors.New("the data URI has no comma")
	}
	payload = unescape(payload)
	if !strings.HasSuffix(strings.ToLower(mediaType), ";base64") {
		return []byte(payload), nil
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(payload, "="))
	if err != nil {
		return nil, fmt.Errorf("data URI: %w", err)
	}
	return data, nil
}

// readRegular returns up to limit bytes of a file. It looks before it opens, because opening a FIFO
// blocks and a device may never end. Its errors leave naming the file to the caller.
func readRegular(path string, limit int) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer func() { _ = file.Close() }()

	data := make([]byte, min(info.Size(), int64(limit)))
	if _, err := io.ReadFull(file, data); err != nil {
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
