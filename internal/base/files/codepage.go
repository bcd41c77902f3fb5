package files

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// CodePage is a character set in which programs on Windows write text instead of UTF-8.
type CodePage struct {
	Name     string
	encoding encoding.Encoding
	prior    float64 // how common it is, relative to the others

	// A page of double-byte characters has these.
	isLead   func(b byte) bool
	isCommon func(lead, trail byte) bool // its standard puts the characters of daily use in one range
	common   int                         // about how many those are

	// A page of single bytes has the letters beyond ASCII that its languages use much, in lower case.
	letters string
}

func between(b, first, last byte) bool { return first <= b && b <= last }

func isHighByte(b byte) bool { return between(b, 0x81, 0xfe) }

var codePages = []*CodePage{
	{Name: "Windows-1252", encoding: charmap.Windows1252, prior: 4, letters: "àáâãäåæçèéêëíîïñóôõöøùúûüß©®°²³µ×–—’“”€™"},
	{Name: "Windows-1250", encoding: charmap.Windows1250, prior: 1, letters: "áäâăąćčďéęěíîłńňóöőřśšşťţúůüűýźżž©®°"},
	{Name: "Windows-1251", encoding: charmap.Windows1251, prior: 2, letters: "абвгдеёжзийклмнопрстуфхцчшщыьэюяєії№"},
	{
		Name: "Shift JIS (code page 932)", encoding: japanese.ShiftJIS, prior: 3, common: 3500,
		isLead:   func(b byte) bool { return between(b, 0x81, 0x9f) || between(b, 0xe0, 0xfc) },
		isCommon: func(lead, _ byte) bool { return between(lead, 0x81, 0x83) || between(lead, 0x88, 0x98) }, // kana, and kanji of level 1
	},
	{
		Name: "GBK (code page 936)", encoding: simplifiedchinese.GBK, prior: 4, common: 4000, isLead: isHighByte,
		isCommon: func(lead, trail byte) bool {
			return trail >= 0xa1 && (between(lead, 0xa1, 0xa3) || between(lead, 0xb0, 0xd7))
		}, // level 1
	},
	{
		Name: "EUC-KR (code page 949)", encoding: korean.EUCKR, prior: 1, common: 2350, isLead: isHighByte,
		isCommon: func(lead, trail byte) bool { return trail >= 0xa1 && between(lead, 0xb0, 0xc8) }, // Hangul
	},
	{
		Name: "Big5 (code page 950)", encoding: traditionalchinese.Big5, prior: 1, common: 5800, isLead: isHighByte,
		isCommon: func(lead, _ byte) bool { return between(lead, 0xa1, 0xc6) },
	},
}

// GuessCodePage returns the code page in which some pieces of text are likeliest. It is only a guess, above all for a
// word or two, so the caller should say which it took.
func GuessCodePage(pieces [][]byte) *CodePage {
	best, greatest := codePages[0], math.Inf(-1)
	for _, page := range codePages {
		score := math.Log(page.prior)
		for _, piece := range pieces {
			score += page.logLikelihood(piece)
		}
		if score > greatest {
			best, greatest = page, score
		}
	}
	return best
}

// CharacterLength returns the bytes of the character that text starts with. The second may be any from '@' on, which
// includes the backslash.
func (p *CodePage) CharacterLength(text []byte) int {
	if p.isLead != nil && len(text) > 1 && p.isLead(text[0]) {
		return 2
	}
	return 1
}

// Decode converts text to UTF-8. What is not in the code page becomes U+FFFD.
func (p *CodePage) Decode(text []byte) string {
	decoded, _ := p.encoding.NewDecoder().Bytes(text) // these decoders replace instead of failing
	return string(decoded)
}

// Rough chances of one character in a name.
const (
	chanceOfLetter = 1.0 / 30 // of any in ASCII, or of a frequent one in a small alphabet
	chanceOfRare   = 1e-7
	chanceOfFault  = 1e-15
)

// logLikelihood returns the logarithm of the chance that a name in this code page has these bytes.
func (p *CodePage) logLikelihood(text []byte) (sum float64) {
	previous := ' '
	for len(text) > 0 {
		length, r, chance := p.CharacterLength(text), rune(text[0]), chanceOfLetter
		if r >= utf8.RuneSelf {
			r, _ = utf8.DecodeRuneInString(p.Decode(text[:length]))
		}
		switch {
		case r < utf8.RuneSelf:
		case r == utf8.RuneError || unicode.IsControl(r):
			chance = chanceOfFault
		case length == 2 && p.isCommon(text[0], text[1]):
			chance = 1 / float64(p.common)
		case length == 2:
			chance = chanceOfRare
		case !strings.ContainsRune(p.letters, unicode.ToLower(r)):
			chance = math.Sqrt(chanceOfRare) // for one byte instead of two
		}
		if p.isLead == nil {
			chance *= spelling(previous, r)
		}
		sum, previous, text = sum+math.Log(chance), r, text[length:]
	}
	return sum
}

// spelling returns how much less likely a character of a small alphabet is for the one before it.
func spelling(previous, r rune) float64 {
	isCyrillic := func(r rune) bool { return unicode.Is(unicode.Cyrillic, r) }
	switch {
	case previous < utf8.RuneSelf && r < utf8.RuneSelf:
		return 1
	case unicode.IsLetter(previous) && unicode.IsLetter(r) && isCyrillic(previous) != isCyrillic(r):
		return 1e-3
	case unicode.IsLower(previous) && unicode.IsUpper(r):
		return 1e-2
	case previous >= utf8.RuneSelf && r >= utf8.RuneSelf && !isCyrillic(r): // accents seldom come in pairs
		return 0.1
	case unicode.IsUpper(previous) && unicode.IsUpper(r):
		return 0.65
	case unicode.IsUpper(r):
		return 0.3
	}
	return 1
}

// Respellings returns the names that a file may have if a code page has come between it and the name that refers to
// it. The name may be in a code page or have been decoded from a wrong one, and an archive may have been unpacked
// without converting its names.
func Respellings(name string) (names []string) {
	raws := []string{name}
	if utf8.ValidString(name) {
		raws = nil
		for _, page := range codePages {
			if raw, err := page.encoding.NewEncoder().String(name); err == nil && raw != name {
				raws = append(raws, raw)
			}
		}
	}
	for _, raw := range raws {
		names = append(names, raw)
		if !utf8.ValidString(raw) {
			for _, page := range codePages {
				names = append(names, page.Decode([]byte(raw)))
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(other string) bool {
		return other == name || strings.ContainsRune(strings.ToValidUTF8(other, ""), utf8.RuneError)
	})
}
