package measured

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// bandField is the name of a field of CGATS that holds the value at a wavelength.
var bandField = regexp.MustCompile(`(?i)^(?:SPEC|SPECTRAL|SPECTRAL_NM|NM|R)_?(\d+(?:\.\d+)?)$`)

// readCGATS returns a series for each set of a file's first table, as ArgyllCMS, colord and
// spectrophotometers write it.
func readCGATS(lines []string) ([]series, error) {
	keywords := map[string]cell{}
	var fields, data []cell
	var section *[]cell
	for _, r := range splitAll(lines, ' ') {
		switch first := r.at(0).text; {
		case r.comment:
		case first == "BEGIN_DATA_FORMAT":
			section = &fields
		case first == "END_DATA_FORMAT":
			section = nil
		case first == "BEGIN_DATA":
			section = &data
		case first == "END_DATA":
			return cgatsSets(keywords, fields, data)
		case section != nil:
			*section = append(*section, r.cells...)
		default:
			keywords[first] = r.at(1)
		}
	}
	return nil, errors.New("END_DATA is missing, so the CGATS file is cut short")
}

func cgatsSets(keywords map[string]cell, fields, data []cell) ([]series, error) {
	var bands, labels []int
	var wavelengths []cell
	for i, field := range fields {
		if parts := bandField.FindStringSubmatch(field.text); parts != nil {
			bands, wavelengths = append(bands, i), append(wavelengths, cell{parts[1], field.line})
		} else if strings.HasPrefix(field.text, "SAMPLE") {
			labels = append(labels, i)
		}
	}
	if len(bands) < 2 {
		return nil, errors.New("the CGATS file has no fields such as SPEC_380; export it with spectral data")
	}
	if len(data)%len(fields) != 0 {
		return nil, data[len(data)-1].errorf("ends a set of %d values, but there are %d fields; give one for each", len(data)%len(fields), len(fields))
	}

	var numbers [3]float64
	for i, name := range []string{"SPECTRAL_START_NM", "SPECTRAL_END_NM", "SPECTRAL_NORM"} {
		if c, ok := keywords[name]; ok {
			if numbers[i], ok = c.read('.'); !ok || numbers[i] <= 0 {
				return nil, c.errorf("is not a positive number, as %s must be", name)
			}
		}
	}
	start, end, norm := numbers[0], numbers[1], numbers[2]
	if start > 0 && end > 0 { // the fields' names are rounded, or in other units
		for i := range wavelengths {
			wavelengths[i].text = strconv.FormatFloat(start+(end-start)*float64(i)/float64(len(bands)-1), 'f', -1, 64)
		}
	}

	var all []series
	for ; len(data) > 0; data = data[len(fields):] {
		var values []cell
		for _, i := range bands {
			values = append(values, data[i])
		}
		s := series{unit: cell{text: "nm"}, norm: norm, points: func() ([]cell, []cell) { return wavelengths, values }}
		for _, i := range labels {
			s.names = append(s.names, data[i].text)
		}
		all = append(all, s)
	}
	return all, nil
}
