package main

import (
	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/option"
)

// withMaxMemory adds --max-memory to a command that does not take the flags of render.
func withMaxMemory(cmd *cobra.Command) *cobra.Command {
	var limit int
	option.Table{{
		Name: "max-memory", Value: option.Parsed(&limit, "SIZE", memory.Parse),
		Help: "refuse work that would need more memory than this, such as 8G", Default: "what the process may have",
	}}.AddFlags(cmd.Flags())
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		defer memory.Cap(limit)()
		return run(cmd, args)
	}
	return cmd
}
