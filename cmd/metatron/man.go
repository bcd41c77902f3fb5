//go:build manpages

package main

import (
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"github.com/metatron-render/metatron"
)

// The build tag keeps a Markdown parser out of the command. Only internal/tools/pack sets it.
func init() { packagingCommands = append(packagingCommands, newMan) }

const manOverview = `metatron renders glTF scenes on the CPU or, through Vulkan, on a GPU. Each command has a page of its own.
The manual is in the docs folder of the package, which on Debian is /usr/share/doc/metatron/docs.

The exit code is 0 for success, 1 if images differ or a case or a job failed, 2 for bad usage or input,
3 if the device, the system or the cluster failed, and 130 after an interrupt.`

// markdownText keeps patterns and placeholders in help from being taken for Markdown.
var markdownText = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "<", `\<`, "#", `\#`, "|", `\|`)

func newMan() *cobra.Command {
	return &cobra.Command{
		Use:    "man DIR",
		Short:  "Write the man pages, with the date of SOURCE_DATE_EPOCH",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			root := cmd.Root()
			root.Long, root.DisableAutoGenTag = manOverview, true
			for _, command := range root.Commands() {
				if command.Name() != "completion" { // whose help cobra has written as Markdown
					asMarkdown(command)
				}
			}
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			return doc.GenManTree(root, &doc.GenManHeader{Source: "metatron " + metatron.Release(), Manual: "metatron manual"}, args[0])
		},
	}
}

func asMarkdown(cmd *cobra.Command) {
	lines := strings.Split(cmd.Long, "\n")
	for i, line := range lines {
		if strings.HasPrefix(line, "  ") {
			lines[i] = "  " + line // a code block
		} else {
			lines[i] = markdownText.Replace(line)
		}
	}
	cmd.Long = strings.Join(lines, "\n")
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		flag.Usage = markdownText.Replace(flag.Usage)
		// The page shows the default after the equals sign, where the reader expects a placeholder.
		if placeholder, _ := pflag.UnquoteUsage(flag); flag.NoOptDefVal == "" {
			if flag.DefValue != "" && flag.DefValue != "[]" && !strings.Contains(flag.Usage, "(default: ") {
				flag.Usage += " (default: " + flag.DefValue + ")"
			}
			flag.DefValue, flag.Value = placeholder, unquoted{flag.Value}
		}
	})
}

// unquoted hides that a flag takes a string, whose placeholder the page would put in quotes.
type unquoted struct{ pflag.Value }

func (unquoted) Type() string { return "value" }
