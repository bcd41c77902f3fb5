package measured

import (
	"regexp"
	"slices"
)

// block is a table with its wavelengths down a column. A file may have several, as those of
// refractiveindex.info do for n and k.
type block struct {
	header []row // the rows that may be headings, nearest first
	data   []row
}

// garbled is a cell that was probably meant to be a number.
var garbled = regexp.MustCompile(`(?i)^(?:\d[\d.,]*\pL?[\d.,]*|nan|-?inf(?:inity)?|n/a|#.*)$`)

// readDown reads the blocks of a file. Text may come before and after them, but within them only
// comments and their own header again.
func readDown(rows []row) ([]series, error) {
	var blocks []block
	var gap []row // the rows since the last data
	for _, r := range rows {
		first := r.at(r.start)
		switch {
		case !r.isData() && !r.comment && len(r.cells) > 1 && r.numbers > 0 && garbled.MatchString(first.text) && !first.numeric():
			return nil, first.errorf("is not a number; correct it or remove the point")
		case !r.isData() && (len(blocks) == 0 || !blocks[len(blocks)-1].continuedBy(r, gap)):
			if !r.comment && first.numeric() && len(r.cells) == 2 && len(blocks) == 0 {
				return nil, r.at(1).errorf("is not a number; correct it, or start the line with #")
			}
			gap = append(gap, r)
			continue
		}
		if n := len(gap); n >= 2 && !gap[n-1].comment && gap[n-2].heads(r) && gap[n-1].numbers == len(r.cells)-1 {
			return nil, gap[n-1].at(0).errorf("is not a number; correct it, or start the line with #")
		}
		next := block{header: headerIn(gap, len(r.cells))}
		stray := slices.IndexFunc(gap, func(r row) bool { return !r.comment })
		switch {
		case len(blocks) == 0 || next.restarts(blocks[len(blocks)-1]):
			blocks = append(blocks, next)
		case stray >= 0 && (next.title() == "" || next.title() != blocks[len(blocks)-1].title()):
			return nil, gap[stray].whole.errorf("is amid the numbers; correct it, or start the line with #")
		}
		last := &blocks[len(blocks)-1]
		last.data, gap = append(last.data, r), nil
	}

	var all []series
	for _, b := range blocks {
		columns, err := b.columns()
		if err != nil {
			return nil, err
		}
		all = append(all, columns...)
	}
	return all, nil
}

// heads reports whether r is beyond doubt the header of a row of data.
func (r row) heads(data row) bool {
	return r.numbers == 0 && len(r.cells) == len(data.cells) && axisName.MatchString(r.at(0).text)
}

// headerIn returns the last few of some rows that are wide enough to be headings, nearest first.
func headerIn(gap []row, width int) []row {
	var header []row
	for _, r := range slices.Backward(gap[max(len(gap)-3, 0):]) {
		if len(r.cells) >= width || axisName.MatchString(r.at(r.start).text) {
			header = append(header, r)
		}
	}
	return header
}

// continuedBy reports whether a row with too few numbers is still one of the block's, with a faulty value.
func (b block) continuedBy(r row, gap []row) bool {
	return !r.comment && (len(gap) == 0 || gap[len(gap)-1].comment) && r.at(b.data[0].start).numeric()
}

func (b block) title() string {
	if len(b.header) == 0 {
		return ""
	}
	return b.header[0].whole.text
}

// restarts reports whether b's header puts other columns beside the same heading for wavelengths.
func (b block) restarts(before block) bool {
	return len(b.header) > 0 && len(before.header) > 0 && b.title() != before.title() &&
		b.header[0].at(0).text == before.header[0].at(0).text
}

// axis returns the column of wavelengths: the first so headed, or else the first of all.
func (b block) axis() int {
	for _, r := range b.header {
		i := slices.IndexFunc(r.cells, func(c cell) bool { return axisName.MatchString(c.text) })
		if i >= 0 && len(r.cells) == len(b.data[0].cells) {
			return i
		}
	}
	return b.data[0].start
}

func (b block) headings(column int) (cells []cell) {
	for _, r := range slices.Backward(b.header) {
		cells = append(cells, r.at(column))
	}
	return cells
}

// columns returns a series for each column of numbers to the right of the wavelengths, then to their left.
func (b block) columns() ([]series, error) {
	axis, limit := b.axis(), len(b.data[0].cells)
	if len(b.header) > 0 && len(b.header[0].cells) > 1 {
		limit = len(b.header[0].cells)
	}
	var numeric []bool
	for _, r := range b.data {
		for i, c := range r.cells {
			if i == len(numeric) {
				numeric = append(numeric, false)
			}
			if i >= limit && c.numeric() {
				return nil, r.whole.errorf("has more than the table's %d columns; head each one, and with decimal commas separate them by semicolons", limit)
			}
			numeric[i] = numeric[i] || c.numeric()
		}
	}

	var all []series
	unit := findUnit(b.headings(axis)...)
	for offset := 1; offset < len(numeric); offset++ {
		column := (axis + offset) % len(numeric)
		if !numeric[column] {
			continue
		}
		s := series{unit: unit, points: func() (wavelengths, values []cell) {
			for _, r := range b.data {
				wavelengths, values = append(wavelengths, r.at(axis)), append(values, r.at(column))
			}
			return wavelengths, values
		}}
		for _, heading := range b.headings(column) {
			s.names = append(s.names, heading.text)
		}
		all = append(all, s)
	}
	return all, nil
}
