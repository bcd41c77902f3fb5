package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

func newMerge() *cobra.Command {
	var out request.Outputs
	cmd := &cobra.Command{
		Use:     "merge PART... -o OUT",
		Short:   "Join the shards of a render",
		Example: "  metatron merge part_*.exr -o out.exr -o out.png",
		RunE: func(cmd *cobra.Command, parts []string) error {
			if len(parts) == 0 || len(out.Images) == 0 {
				return errors.New("merge takes the shards' files and -o; see metatron merge --help")
			}
			if err := outfile.Check(&out, parts...); err != nil {
				return err
			}
			img, err := metatron.Merge(cmd.Context(), parts...)
			if err != nil {
				return err
			}
			return outfile.Write(cmd.Context(), &out, img)
		},
	}
	out.AddFlags(cmd.Flags())
	return cmd
}
