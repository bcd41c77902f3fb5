package gltf

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
)

// scanner steps through JSON and checks its syntax. json.Decoder's tokens would serve too, but cost
// several allocations each, and scenes have millions. It holds only a window of the text, which may
// be as large as all the structs that come of it.
//
// After an error it stands at the end of the text, where every loop stops.
type scanner struct {
	text   *io.SectionReader
	window []byte
	base   int64 // the offset of the window in the text
	at     int   // within the window
	depth  int
	name   []byte // the last key
	err    error
}

const windowSize = 64 << 10

func newScanner(text *io.SectionReader) scanner {
	return scanner{text: text, window: make([]byte, 0, min(windowSize, text.Size()))}
}

func inMemory(text []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text)))
}

func (s *scanner) offset() int64 { return s.base + int64(s.at) }

func (s *scanner) seek(offset int64) { s.base, s.at, s.window = offset, 0, s.window[:0] }

// current returns the byte at the offset, or 0 at the end.
func (s *scanner) current() byte {
	if s.at < len(s.window) {
		return s.window[s.at]
	}
	return s.slide()
}

// slide moves the window to the offset and returns its first byte.
func (s *scanner) slide() byte {
	s.seek(s.offset())
	size := min(s.text.Size()-s.base, int64(cap(s.window)))
	if size <= 0 {
		return 0
	}
	s.window = s.window[:size]
	if n, err := s.text.ReadAt(s.window, s.base); n < len(s.window) {
		s.stop(files.WithoutPath(err))
		return 0
	}
	return s.window[0]
}

// since returns the text from start to the offset. It is valid until the scanner moves.
func (s *scanner) since(start int64) []byte {
	if s.err != nil {
		return nil
	}
	if start >= s.base {
		return s.window[start-s.base : s.at]
	}
	const copies = 3 // a string is unescaped and converted, and a data URI decoded
	if err := memory.Check("a value of the JSON", copies*int(s.offset()-start)); err != nil {
		s.stop(err)
		return nil
	}
	text := make([]byte, s.offset()-start)
	if n, err := s.text.ReadAt(text, start); n < len(text) {
		s.stop(files.WithoutPath(err))
		return nil
	}
	return text
}

// stop ends the scan with an error, unless it has one.
func (s *scanner) stop(err error) {
	if s.err == nil {
		s.err = err
	}
	s.seek(s.text.Size())
}

// unexpected stops at a byte that does not belong.
func (s *scanner) unexpected(want string) {
	if s.err != nil {
		return
	}
	at := s.offset()
	if at >= s.text.Size() {
		s.stop(fmt.Errorf("%s: the JSON is truncated", s.position(at)))
		return
	}
	found, _, _ := s.readerAt(at).ReadRune()
	s.stop(fmt.Errorf("%s: invalid character %q; want %s", s.position(at), found, want))
}

func (s *scanner) readerAt(offset int64) *bufio.Reader {
	return bufio.NewReader(io.NewSectionReader(s.text, offset, s.text.Size()-offset))
}

// position describes an offset as an editor would.
func (s *scanner) position(offset int64) string {
	line, column := 1, 1
	before := bufio.NewReaderSize(io.NewSectionReader(s.text, 0, offset), windowSize)
	for {
		part, err := before.ReadSlice('\n')
		if err == nil {
			line, column = line+1, 1
			continue
		}
		for _, c := range part {
			if utf8.RuneStart(c) {
				column++
			}
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return fmt.Sprintf("line %d, column %d", line, column)
		}
	}
}

// excerpt consumes the next value and returns its beginning, on one line.
func (s *scanner) excerpt() string {
	start := s.skip()
	text, _ := s.readerAt(start).Peek(int(min(s.offset()-start, 160)))
	return strings.Join(strings.Fields(fmt.Sprintf("%.40s", text)), " ")
}

// peek moves to the next token and returns its first byte.
func (s *scanner) peek() byte {
	if s.at < len(s.window) && s.window[s.at] > ' ' {
		return s.window[s.at]
	}
	for {
		if c := s.current(); c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
		s.at++
	}
}

// accept consumes the current byte if it is c.
func (s *scanner) accept(c byte) bool {
	if s.current() != c {
		return false
	}
	s.at++
	return true
}

// enter consumes the bracket that peek has found, and reports whether an item follows:
//
//	for more := s.enter(']'); more; more = s.next(']') {
//
// The body must consume one element, or one key and its value.
func (s *scanner) enter(closer byte) bool {
	if s.depth++; s.depth > maxJSONDepth {
		s.stop(fmt.Errorf("%s: the JSON is nested past the limit of %d levels", s.position(s.offset()), maxJSONDepth))
		return false
	}
	s.at++
	return s.peek() != closer || s.next(closer)
}

// next consumes what follows an item, and reports whether there is another.
func (s *scanner) next(closer byte) bool {
	switch s.peek() {
	case ',':
		s.at++
		return true
	case closer:
		s.at++
		s.depth--
	default:
		s.unexpected(fmt.Sprintf("',' or '%c'", closer))
	}
	return false
}

// key consumes a member's name and its colon. The name is valid until the next call.
func (s *scanner) key() []byte {
	if s.peek() != '"' {
		s.unexpected("a name in quotes")
		return nil
	}
	s.name = append(s.name[:0], s.string()...)
	if s.peek(); !s.accept(':') {
		s.unexpected("':'")
	}
	return s.name
}

// string consumes the string that peek has found and returns its value, which may not be UTF-8.
func (s *scanner) string() []byte {
	start := s.offset()
	s.skipString()
	quoted := s.since(start)
	if len(quoted) < 2 {
		return nil
	}
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	var value string
	_ = json.Unmarshal(quoted, &value) // a valid JSON string always decodes
	return []byte(value)
}

// skip consumes the next value and returns its offset.
func (s *scanner) skip() int64 {
	first := s.peek()
	start := s.offset()
	switch first {
	case '{':
		for more := s.enter('}'); more; more = s.next('}') {
			s.key()
			s.skip()
		}
	case '[':
		for more := s.enter(']'); more; more = s.next(']') {
			s.skip()
		}
	case '"':
		s.skipString()
	case 't':
		s.skipWord("true")
	case 'f':
		s.skipWord("false")
	case 'n':
		s.skipWord("null")
	default:
		s.skipNumber()
	}
	return start
}

func (s *scanner) skipWord(word string) {
	for i := range len(word) {
		if !s.accept(word[i]) {
			s.unexpected(word)
			return
		}
	}
}

func (s *scanner) skipString() {
	for s.at++; s.err == nil; {
		window, at := s.window, s.at
		for at < len(window) && window[at] >= ' ' && window[at] != '"' && window[at] != '\\' {
			at++
		}
		s.at = at
		switch c := s.current(); {
		case c == '"':
			s.at++
			return
		case c == '\\':
			s.skipEscape()
		case c < ' ':
			s.unexpected("a closing quote")
		}
	}
}

func (s *scanner) skipEscape() {
	s.at++
	length, allowed, want := 1, `"\/bfnrt`, `an escape, such as \\ for a backslash`
	if s.accept('u') {
		length, allowed, want = 4, "0123456789abcdefABCDEF", "a hexadecimal digit"
	}
	for range length {
		if strings.IndexByte(allowed, s.current()) < 0 {
			s.unexpected(want)
			return
		}
		s.at++
	}
}

func (s *scanner) skipNumber() {
	c := s.current()
	if c == '-' {
		s.at++
		c = s.current()
	}
	if c == '0' {
		s.at++
		c = s.current()
	} else {
		c = s.skipDigits("a value")
	}
	if c == '.' {
		s.at++
		c = s.skipDigits("a digit")
	}
	if c == 'e' || c == 'E' {
		if s.at++; !s.accept('+') {
			s.accept('-')
		}
		s.skipDigits("a digit")
	}
}

// skipDigits consumes one or more digits and returns the byte after them.
func (s *scanner) skipDigits(want string) byte {
	c := s.current()
	if !isDigit(c) {
		s.unexpected(want)
	}
	for ; isDigit(c); c = s.current() {
		window, at := s.window, s.at+1
		for at < len(window) && isDigit(window[at]) {
			at++
		}
		s.at = at
	}
	return c
}

func isDigit(c byte) bool { return c-'0' < 10 }

// finish checks that only padding is left. In a GLB file it should be spaces, but some exporters write zeros.
func (s *scanner) finish() {
	for s.peek() == 0 && s.offset() < s.text.Size() {
		s.at++
	}
	if s.offset() < s.text.Size() {
		s.unexpected("the end of the file")
	}
}
