package suite

import (
	"regexp"
	"runtime"
	"strings"
)

const onWindows = runtime.GOOS == "windows"

// expandedOnWindows are the characters that cmd, PowerShell or Git's bash acts on between double quotes. PowerShell
// takes typographic quotes for plain ones.
const expandedOnWindows = "%!$`\"“”„"

var (
	plainOnWindows = regexp.MustCompile(`^[\w./:-]+$`)
	// A dollar sign is only text where it ends a regular expression, or one level of go test's.
	anchor       = strings.NewReplacer(`$/`, "")
	singleQuotes = regexp.MustCompile("['‘’‚‛]")
)

// quoteForWindows makes text one word of PowerShell. It is one of cmd too, unless it has a character that no form
// protects in both.
func quoteForWindows(text string) string {
	text = printable(text) // no file's name has the others, and [Exactly] spells them out
	switch {
	case plainOnWindows.MatchString(text):
		return text
	case strings.ContainsAny(anchor.Replace(text+"/"), expandedOnWindows) || strings.HasSuffix(text, `\`):
		return "'" + singleQuotes.ReplaceAllString(text, "$0$0") + "'"
	}
	return `"` + text + `"`
}
