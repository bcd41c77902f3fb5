package measured

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/color/cie"
)

// units lists the ways to name the unit of a spectrum's axis, and its length in nm. Those of length 0
// are not lengths.
var units = []struct {
	name *regexp.Regexp
	nm   float64
}{
	{word(`nm|nanomet(?:er|re)s?`), 1},
	{word(`[uµμ]m|microns?|mi[ck]romet(?:er|re)s?`), 1000},
	{word(`å|[aå]ngstr(?:o|ö|oe)ms?|[(\[]a[)\]]`), 0.1},
	{word(`[(\[]m[)\]]`), 1e9},
	{word(`ev|thz|cm\^?-1|cm⁻¹|1/cm|wavenumbers?`), 0},
}

var (
	// axisName is a heading for wavelengths.
	axisName = regexp.MustCompile(`(?i)^\W*(?:wave|wellenl|longueur|longitud|lambda|λ|wl(?:\PL|$)|nm\W*$)`)
	// unitNote is a line of metadata that may give their unit.
	unitNote = regexp.MustCompile(`(?i)^\W*(?:wavelengths?|x[ _]?units?)\b`)
)

func word(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|\PL)(?:` + pattern + `)(?:\PL|$)`)
}

// unitIn returns the length in nm of the first unit in a text.
func unitIn(text string) (nm float64, found bool) {
	text = strings.NewReplacer("(", " (", "[", " [").Replace(text)
	first := len(text)
	for _, u := range units {
		if at := u.name.FindStringIndex(text); at != nil && at[0] < first {
			first, nm, found = at[0], u.nm, true
		}
	}
	return nm, found
}

// findUnit returns the first of some cells that names a unit.
func findUnit(cells ...cell) cell {
	for _, c := range cells {
		if _, found := unitIn(c.text); found {
			return c
		}
	}
	return cell{}
}

// visible reports whether wavelengths, in a unit of so many nm, reach into the simulated range.
func visible(lambda []float64, nm float64) bool {
	return slices.Min(lambda)*nm < cie.Longest && slices.Max(lambda)*nm > cie.Shortest
}

// likeWavelengths reports whether cells rise or fall steadily through the visible range, in some unit.
func likeWavelengths(cells []cell, separator rune) bool {
	lambda, err := readNumbers(cells, separator)
	if err != nil || len(lambda) < 2 || disorder(lambda) >= 0 {
		return false
	}
	for i, l := range lambda[1:] {
		if math.Abs(math.Log10(l/lambda[i])) > 1 {
			return false
		}
	}
	return visible(lambda, 1) || visible(lambda, 1000) || visible(lambda, 0.1)
}

// disorder returns the index of the first wavelength that is not positive or breaks the order, or -1.
func disorder(lambda []float64) int {
	rising := lambda[1] > lambda[0]
	for i, l := range lambda {
		if l <= 0 || l > huge || i > 0 && (l == lambda[i-1] || l > lambda[i-1] != rising) {
			return i
		}
	}
	return -1
}

// toNanometres converts and checks the wavelengths that were read from cells.
func toNanometres(lambda []float64, cells []cell, unit cell) error {
	first, last := cells[0], cells[len(cells)-1]
	unit = findUnit(first, unit)
	nm, stated := unitIn(unit.text)
	switch {
	case stated && nm == 0:
		return unit.errorf("is not a wavelength; convert it to nm")
	case !stated && visible(lambda, 1000):
		nm = 1000
	case !stated:
		nm = 1
	}
	either := !stated && nm == 1000 && visible(lambda, 1)
	for i := range lambda {
		lambda[i] = math.Round(lambda[i]*nm*1e6) / 1e6 // so that 0.78 µm is 780 nm exactly
	}

	const fix = `state the unit in a header line such as "wavelength (nm), value", with nm, µm or Å`
	switch i := disorder(lambda); {
	case i >= 0 && (lambda[i] <= 0 || lambda[i] > huge):
		return cells[i].errorf("is not a wavelength; remove the point, or %s", fix)
	case i >= 0:
		return cells[i].errorf("follows %.40q; sort the wavelengths and give each once", cells[i-1].text)
	case either:
		return first.errorf("to %.40q could be in nm or µm; %s", last.text, fix)
	case !visible(lambda, 1):
		return first.errorf("to %.40q misses the range from %d to %d nm; %s", last.text, cie.Shortest, cie.Longest, fix)
	}
	return nil
}
