package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron/internal/jobs/request"
)

var (
	manualRow        = regexp.MustCompile("(?m)^\\| `(?:-\\w, )?--([\\w-]+)[^`]*` \\| ([^|]*) \\|")
	describedDefault = regexp.MustCompile(`\(default: (.*)\)$`)
)

// defaultOf words a flag's default as the manual must.
func defaultOf(flag *pflag.Flag) string {
	if described := describedDefault.FindStringSubmatch(flag.Usage); described != nil {
		return described[1]
	}
	switch flag.DefValue {
	case "false":
		return "off"
	case "", "[]":
		return "none"
	}
	return flag.DefValue
}

func TestTheManualListsEveryFlagWithItsDefault(t *testing.T) {
	page, err := os.ReadFile("../../docs/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range newRoot().Commands() {
		if cmd.Hidden {
			continue
		}
		if !strings.Contains(string(page), "| `metatron "+cmd.Name()) {
			t.Errorf("docs/cli.md lacks the command %s", cmd.Name())
		}
		_, section, _ := strings.Cut(string(page), "\n## Flags of `"+cmd.Name()+"`\n")
		section, _, _ = strings.Cut(section, "\n## ")
		documented, declared := map[string]string{}, map[string]string{}
		for _, row := range manualRow.FindAllStringSubmatch(section, -1) {
			documented[row[1]] = strings.ReplaceAll(row[2], "`", "")
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if inherited := cmd.Name() == "batch" && request.Lookup(flag.Name).Name != ""; !inherited {
				declared[flag.Name] = defaultOf(flag)
			}
		})
		if diff := cmp.Diff(declared, documented); diff != "" {
			t.Errorf("the flags of %s and their defaults in docs/cli.md (-want +got):\n%s", cmd.Name(), diff)
		}
	}
}
