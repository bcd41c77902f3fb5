package files

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// DecodeText reads text in the forms of Unicode in which editors and spreadsheets save it. It returns the
// text without its byte-order mark and with lines that end in \n. UTF-16 and UTF-32
// become UTF-8. Other bytes stay as they are, so the result need not be valid UTF-8.
func DecodeText(data []byte) (string, error) {
	data, err := encodingOf(data).NewDecoder().Bytes(data)
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(data), "\ufeff")), err
}

// encodingOf goes by the byte-order mark or, for text that starts with ASCII, by where the zeros are.
func encodingOf(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || bytes.IndexByte(data, 0) == 1:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff") || starts("\x00"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return encoding.Nop
}
