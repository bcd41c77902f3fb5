package jobfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Value is what a key was given. The errors of its methods name the file, the line and the key.
type Value struct {
	Key   string
	Place string // as in "jobs.toml:12"
	data  any
}

// Errorf returns an error about the value.
func (v Value) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %s: %w", v.Place, v.Key, fmt.Errorf(format, args...))
}

// Text returns a string, a number or a truth value as it would be typed on a command line.
func (v Value) Text() (string, error) {
	switch data := v.data.(type) {
	case string, int64, bool:
		return fmt.Sprint(data), nil
	case float64:
		return strconv.FormatFloat(data, 'f', -1, 64), nil
	}
	return "", v.Errorf("want a number, true, false or text in quotes")
}

// List returns the text of each item of an array, or of a single value.
func (v Value) List() (texts []string, err error) {
	items, ok := v.data.([]any)
	if !ok {
		items = []any{v.data}
	}
	texts = make([]string, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		texts[i], err = Value{v.Key, v.Place, items[i]}.Text()
	}
	return texts, err
}

// Number returns a finite number.
func (v Value) Number() (float64, error) {
	text, _ := v.Text()
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, v.Errorf("want a number")
	}
	return number, nil
}

// Bool returns a truth value.
func (v Value) Bool() (bool, error) {
	truth, ok := v.data.(bool)
	if !ok {
		return false, v.Errorf("want true or false")
	}
	return truth, nil
}

var (
	word   = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+`)
	quoted = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
)

// Words returns the items of an array, or splits a string at spaces that are not in quotes. Nothing
// else is special, so a Windows path needs no escapes.
func (v Value) Words() ([]string, error) {
	line, ok := v.data.(string)
	if !ok {
		return v.List()
	}
	if strings.TrimSpace(word.ReplaceAllString(line, "")) != "" {
		return nil, v.Errorf("a quote is not closed")
	}
	words := word.FindAllString(line, -1)
	for i := range words {
		words[i] = quoted.ReplaceAllString(words[i], "$1$2")
	}
	return words, nil
}
