package measured

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
)

const maxBytes = 8 << 20

// Parse reads a spectrum from text: a table with wavelengths down a column or along a row, pbrt's pairs
// of wavelength and value, or CGATS. Titles, comments and metadata may surround the numbers.
//
// column picks one of the file's spectra by its heading, or by its number from 1, not counting the
// wavelengths. "" picks the first. Wavelengths are in the unit that the file states or, failing that, in
// whichever of nm and µm makes them visible. Values are kept as they are, negative ones too, but for
// those with a percent sign and for CGATS's SPECTRAL_NORM, which divide them.
func Parse(data []byte, column string) (Spectrum, error) {
	lines, err := decode(data)
	if err != nil {
		return Spectrum{}, err
	}
	read := readTable
	if slices.ContainsFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "BEGIN_DATA_FORMAT" }) {
		read = readCGATS
	}
	all, err := read(lines)
	if err != nil {
		return Spectrum{}, err
	}
	s, err := pick(all, strings.TrimSpace(column))
	if err != nil {
		return Spectrum{}, err
	}
	return s.spectrum()
}

// decode returns the lines of a file. What is not Unicode is taken for Windows-1252: a wrong guess can
// spoil a heading, but not a number.
func decode(data []byte) ([]string, error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d bytes for a spectrum", maxBytes)
	}
	const growth = 64 // from a byte to the lines, cells and numbers that may come of it
	if err := memory.Check("reading it", growth*len(data)); err != nil {
		return nil, err
	}
	text, err := files.DecodeText(data)
	if err == nil && !utf8.ValidString(text) {
		text, err = charmap.Windows1252.NewDecoder().String(text)
	}
	text = strings.TrimRight(text, "\x00\x1a") // padding, and DOS's end of file
	if strings.Contains(text, "\x00") {
		return nil, errors.New("it is not text; export the spectrum as CSV")
	}
	tidy := strings.NewReplacer("\ufeff", "", "\u200b", "", "\u00a0", " ", "\u202f", " ", "\u2212", "-")
	return strings.Split(tidy.Replace(width.Fold.String(text)), "\n"), err
}

// cell is a piece of text and the line that it is on.
type cell struct {
	text string
	line int
}

func (c cell) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %.40q %s", c.line, c.text, fmt.Sprintf(format, args...))
}

// series is one spectrum of a file, still as text.
type series struct {
	names     []string
	points    func() (wavelengths, values []cell) // of equal length; only the chosen series is gathered
	unit      cell                                // where the file names the wavelengths' unit, if it does
	separator rune
	norm      float64 // divides the values, unless it is 0
}

func pick(all []series, column string) (series, error) {
	if len(all) == 0 {
		return series{}, errors.New("there is no spectrum in it; write a wavelength and a value on each line")
	}
	if column == "" {
		return all[0], nil
	}
	withoutUnit := func(name string) bool {
		name, _, _ = strings.Cut(strings.ReplaceAll(name, "[", "("), "(")
		return strings.EqualFold(strings.TrimSpace(name), column)
	}
	for _, matches := range []func(string) bool{func(name string) bool { return name == column }, withoutUnit} {
		var found []int
		for i, s := range all {
			if slices.ContainsFunc(s.names, matches) {
				found = append(found, i)
			}
		}
		if len(found) > 1 {
			return series{}, fmt.Errorf("columns %d and %d are both called %q; choose one by its number", found[0]+1, found[1]+1, column)
		}
		if len(found) == 1 {
			return all[found[0]], nil
		}
	}
	if n, err := strconv.Atoi(column); err == nil && n >= 1 && n <= len(all) {
		return all[n-1], nil
	}
	var choices []string
	for i, s := range all[:min(len(all), 20)] {
		choice := strconv.Itoa(i + 1)
		if name := cmp.Or(s.names...); name != "" {
			choice += fmt.Sprintf(" (%.40q)", name)
		}
		choices = append(choices, choice)
	}
	return series{}, unknown("column", column, choices)
}

func (s series) spectrum() (Spectrum, error) {
	wavelengths, values := s.points()
	// A column may begin later or end sooner than its neighbours.
	for len(values) > 0 && values[0].text == "" {
		wavelengths, values = wavelengths[1:], values[1:]
	}
	for len(values) > 0 && values[len(values)-1].text == "" {
		wavelengths, values = wavelengths[:len(values)-1], values[:len(values)-1]
	}
	if len(values) < 2 {
		return Spectrum{}, fmt.Errorf("a spectrum needs two or more points, and this has %d", len(values))
	}
	numbers, err := readNumbers(slices.Concat(wavelengths, values), s.separator)
	if err != nil {
		return Spectrum{}, err
	}
	n := len(values)
	out := Spectrum{numbers[:n:n], numbers[n:]}
	for i := range out.Values {
		if out.Values[i] /= cmp.Or(s.norm, 1); !(out.Values[i] <= huge && out.Values[i] >= -huge) {
			return Spectrum{}, values[i].errorf("is too large; scale the values down")
		}
	}
	if err := toNanometres(out.Wavelengths, wavelengths, s.unit); err != nil {
		return Spectrum{}, err
	}
	if out.Wavelengths[0] > out.Wavelengths[1] {
		slices.Reverse(out.Wavelengths)
		slices.Reverse(out.Values)
	}
	return out, nil
}
