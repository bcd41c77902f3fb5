package measured

import (
	"slices"
)

// readTable finds out which way the numbers of a file run, and returns its spectra.
func readTable(lines []string) ([]series, error) {
	rows, separator := splitBest(lines)
	all, err := readPairs(rows, separator), error(nil)
	if all == nil {
		if all, err = readAcross(rows, separator); all == nil && err == nil {
			all, err = readDown(rows)
		}
	}
	var note cell
	for _, r := range rows {
		if note.text == "" && unitNote.MatchString(r.whole.text) {
			note = findUnit(r.whole)
		}
	}
	for i := range all {
		all[i].separator = separator
		if all[i].unit.text == "" {
			all[i].unit = note
		}
	}
	return all, err
}

// readPairs reads pbrt's format, in which wavelengths and values alternate whatever the line breaks.
// It returns nil for anything else, and for one pair to a line, which is a table.
func readPairs(rows []row, separator rune) []series {
	var columns [2][]cell
	count, tabular := 0, true
	for _, r := range rows {
		if r.comment {
			continue
		}
		if r.numbers != len(r.cells) {
			return nil
		}
		tabular = tabular && r.numbers == 2
		for _, c := range r.cells {
			columns[count%2] = append(columns[count%2], c)
			count++
		}
	}
	if tabular || count%2 != 0 || !likeWavelengths(columns[0], separator) || alongOneRow(rows, separator) {
		return nil
	}
	return []series{{points: func() ([]cell, []cell) { return columns[0], columns[1] }}}
}

// alongOneRow reports whether the first numbers are all wavelengths, so that they cannot be pairs.
func alongOneRow(rows []row, separator rune) bool {
	i := slices.IndexFunc(rows, func(r row) bool { return r.numbers > 0 })
	return rows[i].numbers > 2 && likeWavelengths(rows[i].cells, separator)
}

// readAcross reads a row of wavelengths and the rows of values below it, which may begin with labels.
// It returns nil if the wavelengths do not run that way.
func readAcross(rows []row, separator rune) ([]series, error) {
	var top int
	var firstColumn []cell
	for i, r := range rows {
		if r.isData() {
			firstColumn = append(firstColumn, r.at(r.start))
		}
		if r.numbers > rows[top].numbers {
			top = i
		}
	}
	// Rows of values may have more numbers than the wavelengths' row, if their labels are numbers.
	for top > 0 && rows[top-1].numbers >= 2 && len(rows[top-1].cells) >= len(rows[top].cells) {
		top--
	}
	if len(rows) == 0 || rows[top].numbers < 2 {
		return nil, nil
	}
	head := rows[top]
	labels := slices.IndexFunc(head.cells, cell.numeric)
	wavelengths := head.cells[labels:]
	headed := top > 0 && len(rows[top-1].cells) == len(head.cells) && axisName.MatchString(rows[top-1].at(0).text)
	switch {
	case headed || len(firstColumn) > len(wavelengths) || !likeWavelengths(wavelengths, separator):
		return nil, nil
	case !likeWavelengths(firstColumn, separator):
	case len(firstColumn) == len(wavelengths) || labels > 0:
		return nil, nil
	default:
		return nil, head.whole.errorf(`could be the wavelengths or one point; label the wavelengths' row or column "wavelength"`)
	}

	var all []series
	unit := findUnit(head.cells[:labels]...)
	for _, r := range rows[top+1:] {
		if r.numbers < 2 {
			continue
		}
		if len(r.cells) != len(head.cells) {
			return nil, r.whole.errorf("has %d cells, but the wavelengths' line %d has %d; give one value for each", len(r.cells), head.whole.line, len(head.cells))
		}
		s := series{unit: unit, points: func() ([]cell, []cell) { return wavelengths, r.cells[labels:] }}
		for _, label := range r.cells[:labels] {
			s.names = append(s.names, label.text)
		}
		all = append(all, s)
	}
	return all, nil
}
