package measured

import (
	"regexp"
	"strconv"
	"strings"
)

const huge = 1e30 // leaves room in a float32

var (
	// numeral is a number in any country's notation: its digits, its exponent and its unit.
	numeral = regexp.MustCompile(`^([-+]?[.,]?\d(?:[\d.,]*\d|\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?)?\.?)(?:[eEdD]([-+]?\d+))? ?(%|nm|[uµμ]m|Å)?$`)
	// grouped is a number whose first mark may be one between thousands.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+(?:,\d*)?)$`)
)

// numeric reports whether a cell holds one number, in some notation.
func (c cell) numeric() bool {
	_, ok := c.read('.')
	if !ok {
		_, ok = c.read(',')
	}
	return ok
}

// read returns a cell's number, given the decimal mark.
func (c cell) read(mark rune) (value float64, ok bool) {
	if strings.Trim(c.text, "0123456789.-+eE") == "" && mark == '.' { // the usual case
		if value, err := strconv.ParseFloat(c.text, 64); err == nil {
			return value, true
		}
	}
	parts := numeral.FindStringSubmatch(c.text)
	if parts == nil {
		return 0, false
	}
	whole, fraction, _ := strings.Cut(parts[1], string(mark))
	if strings.ContainsAny(whole, ".,") && !grouped.MatchString(parts[1]) {
		return 0, false
	}
	text := strings.Map(func(r rune) rune {
		if strings.ContainsRune("., '’", r) {
			return -1
		}
		return r
	}, whole) + "." + fraction
	if parts[2] != "" {
		text += "e" + parts[2]
	}
	value, err := strconv.ParseFloat(text, 64)
	if parts[3] == "%" {
		value /= 100
	}
	return value, err == nil
}

// readNumbers reads cells that share a decimal mark.
func readNumbers(cells []cell, separator rune) ([]float64, error) {
	mark, err := decimalMark(cells, separator)
	if err != nil {
		return nil, err
	}
	numbers := make([]float64, len(cells))
	for i, c := range cells {
		var ok bool
		if numbers[i], ok = c.read(mark); !ok {
			return nil, c.errorf("is not a number; correct it or remove the point")
		}
	}
	return numbers, nil
}

// decimalMark goes by the cells that can be read in one way only. If there are none, 1.234 and 1,234
// are fractions only where the separator leads one to expect that mark.
func decimalMark(cells []cell, separator rune) (rune, error) {
	var point, comma, doubtful *cell
	for i, c := range cells {
		if !strings.ContainsAny(c.text, ".,") {
			continue
		}
		_, withPoint := c.read('.')
		_, withComma := c.read(',')
		switch {
		case withPoint && withComma && doubtful == nil:
			doubtful = &cells[i]
		case withPoint && !withComma && point == nil:
			point = &cells[i]
		case withComma && !withPoint && comma == nil:
			comma = &cells[i]
		}
	}
	switch {
	case point != nil && comma != nil:
		return 0, comma.errorf("has a decimal comma, but %.40q on line %d has a point; use one or the other", point.text, point.line)
	case comma != nil:
		return ',', nil
	case point != nil || doubtful == nil:
		return '.', nil
	case strings.Contains(doubtful.text, ",") != (separator == ';'):
		return 0, doubtful.errorf("may be a fraction or thousands; add a decimal place, or remove the mark between thousands")
	case separator == ';':
		return ',', nil
	}
	return '.', nil
}
