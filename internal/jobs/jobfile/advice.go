package jobfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/pflag"
)

// synonyms are what other programs call our keys.
var synonyms = map[string]string{
	"samples": "spp", "resolution": "size", "width": "size", "height": "size", "bounces": "max-depth",
	"environment": "env", "o": "output", "out": "output", "file": "scene", "args": "flags",
}

// suggest asks whether a known word was meant, or returns "" if none is near.
func suggest(word string, known []string) string {
	word = strings.ToLower(word)
	best, least := "", min(2+len(word)/4, 4)
	for _, candidate := range known {
		if candidate == synonyms[word] {
			best = candidate
			break
		}
		if distance := levenshtein.ComputeDistance(word, candidate); distance < least {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("did you mean %q?", best)
}

// explain words the errors of pflag's own types, which are those of package strconv.
func explain(flag *pflag.Flag, err error) string {
	switch flag.Value.Type() {
	case "bool":
		return "want true or false"
	case "int", "uint64":
		return "want a whole number, such as 64"
	case "float64":
		return "want a number, such as 0.5"
	}
	return err.Error()
}

func flagAdvice(err error) string {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return ""
	}
	if strings.Contains(unknown.GetSpecifiedName(), " ") {
		return "; in a list, a flag and its value are two strings"
	}
	if advice := suggest("--"+unknown.GetSpecifiedName(), flagNames("--")); advice != "" {
		return "; " + advice
	}
	return "; metatron render --help lists the flags"
}

func syntaxAdvice(message string) string {
	switch {
	case strings.Contains(message, "escape") || strings.Contains(message, "hexadecimal"):
		return "; write a path with / or in single quotes"
	case strings.Contains(message, "expected value") || strings.Contains(message, "expected a top-level item"):
		return "; text, such as \"96x96\", needs straight quotes, and a list needs brackets"
	}
	return ""
}
