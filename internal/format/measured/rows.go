package measured

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
)

// row is a line that is not blank.
type row struct {
	whole   cell
	cells   []cell // without the empty ones at the end
	start   int    // the index of the first that is not empty
	numbers int    // how many are numeric
	comment bool
}

// at returns a cell, which is empty beyond the row's end.
func (r row) at(i int) cell {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return cell{line: r.whole.line}
}

// isData reports whether a row may be a point of a spectrum.
func (r row) isData() bool { return r.numbers >= 2 && r.at(r.start).numeric() }

var (
	commentMark = regexp.MustCompile(`^\s*(?:#|//|%|!)+`)
	sheetError  = regexp.MustCompile(`^#(?:N/A|[A-Z/0]+[!?])`) // a formula that failed, and no comment
	// spaced is a cell between spaces: a quotation, or a word with the unit that follows it.
	spaced = regexp.MustCompile(`"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?`)
)

// splitBest splits lines at the separator that makes the most numbers of them.
func splitBest(lines []string) (rows []row, separator rune) {
	best := -1
	for _, candidate := range "\t;|, " {
		if candidate != ' ' && !slices.ContainsFunc(lines, func(l string) bool { return strings.ContainsRune(l, candidate) }) {
			continue
		}
		split, score := splitAll(lines, candidate), 0
		for _, r := range split {
			if r.numbers >= 2 {
				score += 2
				if r.numbers == len(r.cells) { // which tells "380,5 0,25" from three cells between commas
					score++
				}
			}
		}
		if candidate == ' ' && best > 0 && separator != ',' {
			break // spaces only pad the cells
		}
		if score > best {
			best, rows, separator = score, split, candidate
		}
	}
	return rows, separator
}

func splitAll(lines []string, separator rune) []row {
	var rows []row
	for i := 0; i < len(lines); i++ {
		r, text := row{whole: cell{strings.TrimSpace(lines[i]), i + 1}}, lines[i]
		if unclosed(text) && i+1 < len(lines) && unclosed(lines[i+1]) { // a heading on two lines
			i++
			text += " " + lines[i]
		}
		if mark := commentMark.FindString(text); mark != "" && !sheetError.MatchString(text) {
			r.comment, text = true, text[len(mark):]
		} else if before, _, found := strings.Cut(text, "#"); found && strings.TrimRight(before, " \t") != before && !unclosed(before) {
			text = before
		}
		for _, field := range split(text, separator) {
			c := cell{strings.Trim(strings.TrimPrefix(field, "="), " \t\"'“”"), r.whole.line}
			r.cells = append(r.cells, c)
			if !r.comment && c.numeric() {
				r.numbers++
			}
		}
		for len(r.cells) > 0 && r.cells[len(r.cells)-1].text == "" {
			r.cells = r.cells[:len(r.cells)-1]
		}
		if len(r.cells) > 0 {
			r.start = slices.IndexFunc(r.cells, func(c cell) bool { return c.text != "" })
			rows = append(rows, r)
		}
	}
	return rows
}

func unclosed(line string) bool { return strings.Count(line, `"`)%2 == 1 }

func split(line string, separator rune) []string {
	if separator == ' ' {
		return spaced.FindAllString(line, -1)
	}
	if strings.Contains(line, `"`) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		if fields, err := reader.Read(); err == nil {
			return fields
		}
	}
	return strings.Split(line, string(separator))
}
