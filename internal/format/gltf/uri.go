package gltf

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
)

var (
	remote  = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]+:|//)`) // a scheme or a host (RFC 3986, section 3)
	fileURL = regexp.MustCompile(`^(?i:file:(?://)?)(?:/([A-Za-z]:.*)|(/.*))$`)
	drive   = regexp.MustCompile(`^[A-Za-z]:/`)
)

// withURI calls read with the content of a data URI, or of the file that a URI names, and with that
// file's physical path. It never uses the network. Repairs are noted under place.
func (d *Document) withURI(place, uri string, read func(content *io.SectionReader, path string) error) error {
	if scheme, rest, ok := strings.Cut(uri, ":"); ok && strings.EqualFold(scheme, "data") {
		data, err := decodeDataURI(rest)
		if err != nil {
			return err
		}
		return read(inMemory(data), "")
	}

	path, err := d.locate(place, uri)
	if err != nil {
		return fmt.Errorf("%.200q: %w", uri, err)
	}
	target, err := d.shared.assets.admit(path)
	if err == nil {
		err = d.shared.assets.withFile(target, func(content *io.SectionReader) error { return read(content, target) })
	}
	if err != nil {
		return fmt.Errorf("%.500q: %w", path, err)
	}
	return nil
}

// locate returns the path of the file that a URI most likely means or, if none exists, the one that it names.
func (d *Document) locate(place, uri string) (string, error) {
	paths, err := d.readings(uri)
	if err != nil {
		return "", err
	}
	chosen, found := slices.IndexFunc(paths, d.shared.assets.source.Exists), ""
	if chosen != none {
		found = paths[chosen]
	}
	for i := 0; found == "" && i < len(paths); i++ {
		if found, err = d.shared.assets.findAlike(paths[i]); err != nil {
			return "", err
		}
		chosen = i
	}
	if found == "" {
		return cmp.Or(d.findRespelled(place, uri), paths[0]), nil
	}

	if strings.Contains(uri, " ") { // Khronos's validator and samples allow it
		d.shared.notes.add(place, "the uri has a space that is not escaped as %20")
	}
	_, err = url.PathUnescape(uri)
	respelled := found != paths[chosen]
	for what, made := range map[string]bool{
		"the uri has backslashes; reading them as /":                     strings.Contains(unescape(uri), `\`),
		"the uri has a % that is not escaped as %25; taking it as it is": chosen > 0 || err != nil,
		"the uri and the file's name encode accents differently":         respelled && sameLetters(found, paths[chosen]),
		"the uri and the file's name differ in letter case":              respelled && !sameLetters(found, paths[chosen]),
	} {
		if made {
			d.shared.repairs.add(place, what)
		}
	}
	return found, nil
}

// readings returns the path that a URI names and, if it differs, the one that it names if it was never escaped.
func (d *Document) readings(uri string) ([]string, error) {
	if len(uri) > maxPathLength {
		return nil, fmt.Errorf("is longer than the limit of %d bytes", maxPathLength)
	}
	uri = fileURL.ReplaceAllString(uri, "$1$2")
	var paths []string
	for _, name := range slices.Compact([]string{unescape(uri), uri}) {
		name = strings.ReplaceAll(name, `\`, "/")
		const advice = "put the file beside the scene and refer to it by name"
		if remote.MatchString(uri) || strings.HasPrefix(name, "//") {
			return nil, errors.New("is not a relative path, and nothing is fetched from a network; " + advice)
		}
		if drive.MatchString(name) && !filepath.IsAbs(name) {
			return nil, fmt.Errorf("%w: the path is on a Windows drive; %s", fs.ErrNotExist, advice)
		}
		paths = append(paths, d.shared.assets.join(name))
	}
	return paths, nil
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
	if err := memory.Check("the data URI", 2*len(payload)); err != nil {
		return nil, err
	}
	payload = unescape(payload)
	if !strings.HasSuffix(strings.ToLower(mediaType), ";base64") {
		return []byte(payload), nil
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(payload, "=\r\n"))
	if err != nil {
		return nil, fmt.Errorf("data URI: %w", err)
	}
	return data, nil
}

// ReadFile returns what the URI at a place in the document stands for. It may be as large as an image.
func (d *Document) ReadFile(place, uri string) (data []byte, err error) {
	err = d.withURI(place, uri, func(content *io.SectionReader, _ string) (err error) {
		if err = checkSize("the file", content.Size(), maxImageSize); err == nil {
			data, err = readStart(content, content.Size())
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	return data, nil
}
