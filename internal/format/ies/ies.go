// Package ies reads the photometric files of IES LM-63, in its editions from 1986 to 2019.
//
// It accepts what manufacturers write beside the standard: any text and encoding before the TILT line, commas
// between numbers or as decimal marks, numbers that run together, a last plane short of 360°, and text after
// the data. docs/lights.md lists those forms.
package ies

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
)

// maxFileSize is far above a measurement at every half degree, which takes 2 MB.
const maxFileSize = 16 << 20

// The photometric types, by the file's numbers.
const (
	typeC = 1 // half-planes about the vertical axis, as for most luminaires
	typeB = 2 // planes about the lateral axis, as for floodlights
	typeA = 3 // planes about the upright axis, as for vehicle lamps
)

// measurement is the content of a file. Angles are in degrees.
type measurement struct {
	photometricType      int
	vertical, horizontal []float64
	candela              [][]float64 // by horizontal angle, then by vertical angle
	warnings             []string
}

var (
	tiltLine = regexp.MustCompile(`(?im)^[ \t"]*TILT[ \t]*=[ \t]*(INCLUDE\b|NONE\b|.*)`)
	// From 1995 on, the first line has the year.
	datedEdition = regexp.MustCompile(`(?i)LM-?63-?(95|02|19|20)`)
)

// Decode reads a file. Its candela multiplier and its ballast factors are applied. Tilt data are skipped.
func Decode(data []byte) (*Web, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%d bytes are past the limit of %d for an IES file", len(data), maxFileSize)
	}
	text, err := files.DecodeText(data)
	if err != nil {
		return nil, err
	}
	tilt := tiltLine.FindStringSubmatchIndex(text)
	if tilt == nil {
		return nil, errors.New("not an IES LM-63 file: it has no TILT= line; convert an EULUMDAT (.ldt) or TM-33 file first")
	}
	header, body := text[:tilt[0]], text[tilt[1]:]
	r := reader{
		firstLine: 1 + strings.Count(header, "\n"),
		hasTilt:   strings.EqualFold(text[tilt[2]:tilt[3]], "INCLUDE"), dated: datedEdition.MatchString(header),
	}
	m, err := r.read(body)
	if err != nil {
		return nil, err
	}
	return m.unfold()
}

// reader reads the numbers that follow the TILT line.
type reader struct {
	firstLine      int // that of TILT
	hasTilt, dated bool
}

var commaInNumber = regexp.MustCompile(`\d,\d`)

// read takes a comma between two digits for a separator, as the standard does, or else for a decimal mark. The
// header says how many numbers there are, and only the right reading gives that many.
func (r *reader) read(body string) (*measurement, error) {
	n := scanNumbers(body, r.firstLine)
	m, err := r.measurement(n)
	switch {
	case err == nil && len(n.values) == 0:
		return m, nil
	case commaInNumber.MatchString(body):
		other := scanNumbers(strings.ReplaceAll(body, ",", "."), r.firstLine)
		if m, err := r.measurement(other); err == nil && len(other.values) == 0 {
			return m, nil
		}
		if err == nil {
			err = fmt.Errorf("it has %d numbers too many; write numbers with a decimal point and without thousands separators", len(n.values))
		}
	case err == nil:
		m.warnings = append(m.warnings, "numbers after the last candela value are ignored")
		return m, nil
	}
	return nil, err
}

func (r *reader) measurement(n *numbers) (*measurement, error) {
	if r.hasTilt {
		n.take(1, "tilt data")
		n.take(2*n.count("tilt angles"), "tilt data")
	}
	n.take(2, "header") // the lamps and their lumens, which the candela values already include
	multiplier := n.headerValue()
	verticals, horizontals := n.count("vertical angles"), n.count("horizontal angles")
	kind := n.headerValue()
	n.take(4, "header") // the size of the luminous opening, with its unit
	ballast, ballastLamp := n.headerValue(), n.headerValue()
	n.take(1, "header") // watts

	m := &measurement{photometricType: int(kind)}
	m.vertical, m.horizontal = n.take(verticals, "vertical angles"), n.take(horizontals, "horizontal angles")
	for i := 0; i < horizontals && n.err == nil; i++ {
		m.candela = append(m.candela, n.take(verticals, "candela values"))
	}
	switch {
	case n.err != nil:
		return nil, n.err
	case kind != typeA && kind != typeB && kind != typeC:
		return nil, fmt.Errorf("the photometric type is %g, not 1 (C), 2 (B) or 3 (A)", kind)
	case verticals < 2 || horizontals < 1:
		return nil, fmt.Errorf("%d vertical and %d horizontal angles are too few", verticals, horizontals)
	case multiplier <= 0:
		return nil, fmt.Errorf("the candela multiplier %g is not positive", multiplier)
	}

	// Later editions give the place of the ballast-lamp factor to other uses.
	if r.dated || ballastLamp <= 0 {
		ballastLamp = 1
	}
	if ballast <= 0 {
		ballast, m.warnings = 1, append(m.warnings, "the ballast factor is not positive, and is taken as 1")
	}
	return m, m.scale(multiplier * ballast * ballastLamp)
}

func (m *measurement) scale(factor float64) error {
	var least, greatest float64
	for _, plane := range m.candela {
		for i, value := range plane {
			plane[i] = max(value*factor, 0)
			least, greatest = min(least, value), max(greatest, plane[i])
		}
	}
	if least < 0 {
		m.warnings = append(m.warnings, "negative candela values are taken as zero")
	}
	if valid := greatest > 0 && greatest <= math.MaxFloat32; !valid {
		return fmt.Errorf("its greatest intensity is %g cd", greatest)
	}
	return nil
}
