package memory

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Format writes a number of bytes for people.
func Format(bytes int) string {
	switch size := float64(bytes); {
	case size < 1<<20:
		return fmt.Sprintf("%d bytes", bytes)
	case size < 1<<30:
		return fmt.Sprintf("%.1f MiB", size/(1<<20))
	case size < 1<<40:
		return fmt.Sprintf("%.2f GiB", size/(1<<30))
	default:
		return fmt.Sprintf("%.2f TiB", size/(1<<40))
	}
}

var sizeSyntax = regexp.MustCompile(`^([0-9]*\.?[0-9]+) ?([KMGT])I?B?$`)

// Parse reads a size such as 512M, 1.5GB or 8GiB. Every unit is a power of 1024, as in Slurm and Docker. A bare
// number is refused, since it means megabytes to one of those and bytes to the other.
func Parse(text string) (int, error) {
	var bytes float64
	if match := sizeSyntax.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text))); match != nil {
		number, _ := strconv.ParseFloat(match[1], 64)
		bytes = math.Ldexp(number, 10*(1+strings.Index("KMGT", match[2])))
	}
	if bytes < 1 || bytes > 1<<60 {
		return 0, errors.New("want a size with its unit, such as 512M or 8G")
	}
	return int(bytes), nil
}
