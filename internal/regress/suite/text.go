package suite

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// printable spells out what would not show, would steer a terminal, or is not allowed in XML, as
// Go would: "\x1b". Names that differ only in such characters thus stay apart.
func printable(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if strconv.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return b.String()
}

var plainWord = regexp.MustCompile(`^[\w@%+:,./-][\w@%+:,./=-]*$`)

// quote makes text one word of a POSIX shell or, on Windows, of its shells, on one line.
func quote(text string) string {
	switch {
	case onWindows:
		return quoteForWindows(text)
	case plainWord.MatchString(text):
		return text
	case printable(text) == text:
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var b strings.Builder
	for _, c := range []byte(text) {
		if plainWord.Match([]byte{c}) {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, `\%03o`, c)
		}
	}
	return "$'" + b.String() + "'"
}

// Command joins words so that this system's shell splits them as they were.
func Command(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

// Exactly returns a regular expression, in printable characters, that matches only the name.
func Exactly(name string) string {
	var b strings.Builder
	for _, r := range name {
		troublesShell := onWindows && strings.ContainsRune(expandedOnWindows+`\`, r)
		if strconv.IsGraphic(r) && !troublesShell {
			b.WriteString(regexp.QuoteMeta(string(r)))
		} else {
			fmt.Fprintf(&b, `\x{%x}`, r)
		}
	}
	return "^" + b.String() + "$"
}

// fileName returns a case's name as part of a file's: it is not hidden, and cannot leave its folder.
func fileName(name string) string {
	safe := []rune(name)
	for i, r := range safe {
		if !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) && (i == 0 || r != '.' && r != '-') {
			safe[i] = '_'
		}
	}
	return string(safe)
}
