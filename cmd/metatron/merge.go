package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/internal/output/denoise"
)

func newMerge() *cobra.Command {
	var out request.Outputs
	var denoised bool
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
			if denoised && img.Layers[denoise.NoisyLayer+".R"] == nil {
				if err := img.Denoise(cmd.Context()); err != nil {
					return fmt.Errorf("%s: %w", parts[0], err)
				}
			}
			newProgress(cmd.ErrOrStderr()).warn(outfile.MeterIfBlownOut(&out, img))
			return outfile.Write(cmd.Context(), &out, img)
		},
	}
	out.AddFlags(cmd.Flags())
	cmd.Flags().BoolVar(&denoised, "denoise", false, "remove the noise, even if the shards were not rendered with --denoise")
	return withMaxMemory(cmd)
}
