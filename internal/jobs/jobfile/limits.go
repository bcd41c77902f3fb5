package jobfile

import (
	"fmt"
	"strings"

	"github.com/metatron-render/metatron/internal/base/memory"
)

// The TOML library recurses for each bracket, and keeps the whole path of every key. These limits are far beyond
// what a job file can use, and keep both in proportion to the text.
const (
	maxNesting = 8    // brackets and braces within each other, and likewise the parts of a key
	maxKey     = 1000 // bytes

	// About the most memory that parsing takes.
	bytesPerItem = 1500 // a key, an element of an array, or a line
	bytesPerByte = 8
)

// checkShape refuses text that would exhaust the parser's stack or the memory. It leaves the syntax to the parser.
func checkShape(path, text string) error {
	line, items, depth, longestKey, parts := 1, 1, 0, 0, 0
	start, dots, inValue := 0, 0, false // start and dots are those of the current key or value
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case '"', '\'', '#':
			length := skip(text[i:])
			line, i = line+strings.Count(text[i:][:length], "\n"), i+length-1
		case '.':
			dots++
		case '[', '{', ']', '}', ',', '=', '\n':
			depth += strings.Count("[{", string(c)) - strings.Count("]}", string(c))
			if c == '=' || c == ']' && !inValue {
				longestKey, parts = max(longestKey, i-start), dots+1
			}
			if depth > maxNesting || parts > maxNesting || longestKey > maxKey {
				return fmt.Errorf("%s:%d: it is nested more than %d deep, or has a key of more than %d bytes", path, line, maxNesting, maxKey)
			}
			items, start, dots = items+1+dots, i+1, 0
			if inValue = inValue || c == '='; c == '\n' {
				line, inValue = line+1, inValue && depth > 0
			}
		}
	}
	if err := memory.Check("reading it", items*(bytesPerItem+maxNesting*longestKey)+bytesPerByte*len(text)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// skip returns the length of the string or the comment that text starts with.
func skip(text string) int {
	quote := text[:1]
	if strings.HasPrefix(text, `"""`) || strings.HasPrefix(text, "'''") {
		quote = text[:3]
	}
	for i := len(quote); i < len(text); i++ {
		switch {
		case text[i] == '\n' && len(quote) == 1:
			return i
		case text[i] == '\\' && quote[0] == '"':
			i++
		case quote != "#" && strings.HasPrefix(text[i:], quote):
			if len(quote) > 1 { // up to two more quotes belong to the string
				return len(text) - len(strings.TrimLeft(text[i:], quote))
			}
			return i + 1
		}
	}
	return len(text)
}
