package color

import (
	"encoding/hex"
	"fmt"
	"strings"

	"golang.org/x/image/colornames"
)

// ParseSRGB reads a display colour as CSS writes it: #rrggbb, #rgb, or a name such as "white". The # may be
// left out of the long form, since it starts a comment in a shell.
func ParseSRGB(text string) ([3]uint8, error) {
	if c, ok := colornames.Map[strings.ToLower(text)]; ok {
		return [3]uint8{c.R, c.G, c.B}, nil
	}
	digits, marked := strings.CutPrefix(text, "#")
	if marked && len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := hex.DecodeString(digits)
	if err != nil || len(rgb) != 3 {
		return [3]uint8{}, fmt.Errorf("unknown colour %q: use #rrggbb, or a CSS name such as white", text)
	}
	return [3]uint8(rgb), nil
}
