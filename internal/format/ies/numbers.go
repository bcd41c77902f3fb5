package ies

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// numbers is the numbers of a text that have not been taken yet. After a failure, every method gives zeros.
type numbers struct {
	values []float64
	end    string // what comes after them
	err    error
}

// joinedNegative matches where a field of fixed width has left no space before a minus sign.
var joinedNegative = regexp.MustCompile(`([\d.])-`)

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || unicode.IsControl(r) || r == ',' || r == ';' || r == '"'
}

// scanNumbers reads up to the first word that is not a finite number. Line breaks mean nothing.
func scanNumbers(text string, line int) *numbers {
	n := &numbers{end: "the file ends"}
	for content := range strings.Lines(joinedNegative.ReplaceAllString(text, "$1 -")) {
		for word := range strings.FieldsFuncSeq(content, isSeparator) {
			value, err := strconv.ParseFloat(word, 64)
			if finite := math.Abs(value) <= math.MaxFloat32; err != nil || !finite {
				n.end = fmt.Sprintf("line %d has %.30q instead of a number", line, word)
				return n
			}
			n.values = append(n.values, value)
		}
		line++
	}
	return n
}

// take returns the next count numbers, which are a part of what.
func (n *numbers) take(count int, what string) []float64 {
	if n.err == nil && count > len(n.values) {
		n.err = fmt.Errorf("%s, in the %s", n.end, what)
	}
	if n.err != nil {
		return nil
	}
	taken := n.values[:count:count]
	n.values = n.values[count:]
	return taken
}

func (n *numbers) headerValue() float64 {
	if taken := n.take(1, "header"); taken != nil {
		return taken[0]
	}
	return 0
}

// count returns the next number, which says how many of what there are.
func (n *numbers) count(what string) int {
	value := n.headerValue()
	if value < 0 || value > maxFileSize || value != math.Trunc(value) {
		n.err = fmt.Errorf("%g is not a possible number of %s", value, what)
		return 0
	}
	return int(value)
}
