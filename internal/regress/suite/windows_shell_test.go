package suite

import "testing"

// scripts/wine.sh has cmd run such commands.
func TestWordsAreQuotedForTheShellsOfWindows(t *testing.T) {
	for text, want := range map[string]string{
		"--run":              `--run`,
		"":                   `""`,
		`my suites\a&b.toml`: `"my suites\a&b.toml"`,
		`^it's\.$`:           `"^it's\.$"`,
		`^a$/^b$`:            `"^a$/^b$"`,
		`$(calc)’s`:          `'$(calc)’’s'`,
		`100%'`:              `'100%'''`,
	} {
		if got := quoteForWindows(text); got != want {
			t.Errorf("%s becomes %s, want %s", text, got, want)
		}
	}
}
