package gltf

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
)

// Exporters on Windows write names in the machine's code page. The JSON must be converted before it is parsed, since
// the second byte of a character may be a backslash. No code page has a quote there, so the text is split at quotes,
// and a piece that is valid UTF-8 is kept: tools that edit such a file mix the two.

// fromCodePage returns JSON text in UTF-8. Text that is too large to convert is left for the decoder to repair.
func (d *Document) fromCodePage(text *io.SectionReader) (*io.SectionReader, error) {
	if text.Size() > maxConvertedSize || !bytes.HasPrefix(bytes.TrimSpace(peekAt(text, 0, windowSize)), []byte("{")) || isUTF8(text) {
		return text, nil
	}
	const growth = 3 // the most bytes that one becomes
	if err := memory.Check("converting the JSON", (1+2*growth)*int(text.Size())); err != nil {
		return nil, err
	}
	data, err := readStart(text, text.Size())
	if err != nil {
		return nil, err
	}
	samples := legacyPieces(data)
	if len(samples) == 0 { // the file has changed, or could not be read the first time
		return inMemory(data), nil
	}
	page := files.GuessCodePage(samples)
	converted := make([]byte, 0, len(data))
	for piece := range bytes.SplitAfterSeq(data, []byte(`"`)) {
		if !utf8.Valid(piece) {
			piece = []byte(page.Decode(unescapeTrailBytes(piece, page)))
		}
		converted = append(converted, piece...)
	}
	d.shared.repairs.add("", fmt.Sprintf("the JSON is not UTF-8; reading it as %s, which gives %.40q; if that is wrong, save it as UTF-8",
		page.Name, page.Decode(unescapeTrailBytes(samples[0], page))))
	return inMemory(converted), nil
}

func isUTF8(text *io.SectionReader) bool {
	window := make([]byte, min(windowSize, text.Size()))
	for offset := int64(0); offset < text.Size(); {
		n, _ := text.ReadAt(window, offset)
		if offset+int64(n) < text.Size() { // the last character may be cut, so it is left for the next window
			for n--; n > len(window)-utf8.UTFMax && !utf8.RuneStart(window[n]); {
				n--
			}
		}
		if n <= 0 || !utf8.Valid(window[:n]) {
			return false
		}
		offset += int64(n)
	}
	return true
}

// legacyPieces returns the first pieces between quotes that are not UTF-8, enough to tell their code page by.
func legacyPieces(data []byte) (pieces [][]byte) {
	const most, longest = 256, 1024
	for piece := range bytes.SplitSeq(data, []byte(`"`)) {
		if utf8.Valid(piece) {
			continue
		}
		if pieces = append(pieces, piece[:min(len(piece), longest)]); len(pieces) == most {
			break
		}
	}
	return pieces
}

// unescapeTrailBytes undoes the work of a JSON writer that took the second byte of a character for a backslash, and
// doubled it. Real backslashes come in pairs too, so such a writer leaves an even number in a row.
func unescapeTrailBytes(piece []byte, page *files.CodePage) (plain []byte) {
	for len(piece) > 0 {
		length := page.CharacterLength(piece)
		plain, piece = append(plain, piece[:length]...), piece[length:]
		if length == 2 && plain[len(plain)-1] == '\\' && (len(piece)-len(bytes.TrimLeft(piece, `\`)))%2 == 1 {
			piece = piece[1:]
		}
	}
	return plain
}

// findRespelled returns the path of the one file whose name is that of a URI in another code page, or "".
func (d *Document) findRespelled(place, uri string) (found string) {
	for _, name := range files.Respellings(unescape(uri)) {
		if utf8.ValidString(name) { // in a code page, a backslash may be part of a character
			name = strings.ReplaceAll(name, `\`, "/")
		}
		if path := d.shared.assets.join(name); !strings.HasPrefix(name, "//") && d.shared.assets.source.Exists(path) {
			if found != "" && found != path {
				return ""
			}
			found = path
		}
	}
	if found != "" {
		d.shared.repairs.add(place, "the uri and the file's name are in different code pages")
	}
	return found
}
