package gltf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"unicode/utf8"
)

// checkSyntax returns an error with a line and column unless text is one JSON object.
func checkSyntax(text []byte) error {
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return errors.New("not a glTF file: it starts with neither a JSON object nor a GLB header")
	}
	err := json.Unmarshal(text, &opaque{})
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s: %w", position(text, int(syntax.Offset)-1), err)
	}
	return err
}

// opaque takes any JSON value without looking inside.
type opaque struct{}

func (*opaque) UnmarshalJSON([]byte) error { return nil }

// position describes a byte offset as an editor would.
func position(text []byte, offset int) string {
	before := text[:max(offset, 0)]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, utf8.RuneCount(line)+1)
}

// scanner steps through text that has passed checkSyntax, so it cannot fail. json.Decoder's tokens
// would serve too, but cost several allocations each, and scenes have millions.
type scanner struct {
	text []byte
	at   int
}

// peek moves to the next token and returns its first byte. Commas and colons count as space.
func (s *scanner) peek() byte {
	for {
		if c := s.text[s.at]; c > ' ' && c != ',' && c != ':' {
			return c
		}
		s.at++
	}
}

// items enters the array or object that comes next. The loop's body must consume one element, or one
// key and its value.
func (s *scanner) items() iter.Seq[int] {
	return func(yield func(int) bool) {
		s.peek()
		s.at++
		for i := 0; s.peek() != ']' && s.peek() != '}'; i++ {
			if !yield(i) {
				return
			}
		}
		s.at++
	}
}

// raw consumes the next value and returns its text.
func (s *scanner) raw() []byte {
	first := s.peek()
	start := s.at
	switch first {
	case '{', '[':
		for range s.items() {
			s.raw()
		}
	case '"':
		for s.at++; s.text[s.at] != '"'; s.at++ {
			if s.text[s.at] == '\\' {
				s.at++
			}
		}
		s.at++
	default:
		for s.at < len(s.text) && !endsLiteral(s.text[s.at]) {
			s.at++
		}
	}
	return s.text[start:s.at]
}

func endsLiteral(c byte) bool { return c <= ' ' || c == ',' || c == ']' || c == '}' }

// string consumes the string that comes next and returns its value.
func (s *scanner) string() string {
	quoted := s.raw()
	if bytes.IndexByte(quoted, '\\') < 0 && utf8.Valid(quoted) {
		return string(quoted[1 : len(quoted)-1])
	}
	var value string
	_ = json.Unmarshal(quoted, &value) // a valid JSON string always decodes
	return value
}
