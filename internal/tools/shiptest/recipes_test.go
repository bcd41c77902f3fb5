//go:build unix

package shiptest

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

var (
	recipeCommand = regexp.MustCompile(`(?m)^ *- (?:run: )?(.*\.metatron.*)$`)
	recipeFile    = regexp.MustCompile(`(?m)^ +(?:- |junit: )?(report\.\w+|[\w-]+-results)$`)
)

func TestTheRecipesForCIKeepTheReportOfAFailure(t *testing.T) {
	archive := os.Getenv("METATRON_ARCHIVE")
	if archive == "" {
		t.Skip("it needs the static archive; run scripts/shipped.sh")
	}
	page, err := os.ReadFile("../../../docs/ci.md")
	recipes := strings.Split(string(page), "```yaml")[1:]
	if err != nil || len(recipes) != 2 {
		t.Fatalf("there are %d recipes: %v", len(recipes), err)
	}
	t.Setenv("METATRON_URL", "file://"+archive)
	for _, recipe := range recipes {
		commands, kept := recipeCommand.FindAllStringSubmatch(recipe, -1), recipeFile.FindAllStringSubmatch(recipe, -1)
		if len(commands) != 2 || len(kept) != 3 {
			t.Fatalf("the commands are %q, and the files %q", commands, kept)
		}
		p := newProject(t)
		p.write("suite.toml", "[[case]]\nscene = 'gem.glb'\nsize = '64x36'\nspp = 8\nenv = '5,0,0'\n")
		p.finish(0, shell(commands[0][1]))
		p.wantText(p.finish(1, shell(commands[1][1])), "failed  gem")
		for _, file := range kept {
			_, err := os.Stat(p.path(file[1]))
			p.must(err)
		}
	}
}
