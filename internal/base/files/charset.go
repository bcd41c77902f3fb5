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
	charset, _ := SniffCharset(data)
	data, err := charset.NewDecoder().Bytes(data)
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(data), "\ufeff")), err
}

// Charset is an encoding form of Unicode.
type Charset int

// The character sets that [SniffCharset] tells apart.
const (
	UTF8 Charset = iota // or any other superset of ASCII
	UTF16LE
	UTF16BE
	UTF32 // in the byte order of its mark
)

// SniffCharset tells the character set of text from its first four bytes, and reports whether they hold
// a byte-order mark. Without a mark, UTF-16 is recognised by the zero byte of a first character in ASCII.
func SniffCharset(start []byte) (charset Charset, marked bool) {
	starts := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return UTF8, true
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return UTF32, true
	case starts("\xff\xfe"):
		return UTF16LE, true
	case starts("\xfe\xff"):
		return UTF16BE, true
	case starts("\x00"):
		return UTF16BE, false
	case len(start) > 1 && start[1] == 0:
		return UTF16LE, false
	}
	return UTF8, false
}

// NewDecoder returns a decoder to UTF-8. It drops the mark of UTF-16 or UTF-32, and leaves [UTF8] untouched.
func (c Charset) NewDecoder() *encoding.Decoder {
	switch c {
	case UTF16LE:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case UTF16BE:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	case UTF32:
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	default:
		return encoding.Nop.NewDecoder()
	}
}
